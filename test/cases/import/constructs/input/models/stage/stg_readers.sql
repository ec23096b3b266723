{# Readers, as the front desk knows them.
   Loaded nightly. #}
{%- set system = var('system') -%}
{%- set yaml_metadata -%}
source_model: raw
derived_columns:
  SOURCE: "!{{ system }}-readers"   # shown in reports
  SYSTEM: '{{ system }}'
  LOAD_DATE: {{ var('loaded_at') }}
  PHONE: 'regexp_replace(PHONE, "\D", "")'
  KIND: >-
    case when AGE < 18
    then 'child' end
hashed_columns:
  READER_HK: &key [READER_ID]
  # The card is the reader's for life.
  CARD_HK: *key
  READER_HASHDIFF: &diff
    is_hashdiff: yes
    columns:
      - NAME
      # - FAX
      - PHONE
  KIND_HASHDIFF:
    columns: [FAX]
    <<: *diff
    columns: [KIND]
ranked_columns:
  RANK: { partition_by: READER_HK, order_by: LOAD_DATE }
{%- endset -%}

{% set metadata = fromyaml(yaml_metadata) %}
{% set hashed = metadata['hashed_columns'] %}

{{ automate_dv.stage(include_source_columns=true,
                     source_model=metadata.source_model,
                     derived_columns=metadata.get('derived_columns'),
                     null_columns=metadata.get('null_columns'),
                     hashed_columns=hashed,
                     ranked_columns=none) }}
