{{ config(apply_source_filter=true, meta={'owner': 'desk'}) }}
{% set payload = var('payload', ['NAME', 'PHONE']) %}
{{ automate_dv.sat(src_pk="READER_HK", src_hashdiff={"source_column": "READER_HASHDIFF", "alias": "HASHDIFF"},
                   src_payload=payload, src_eff=none, src_ldts="LOAD_DATE", src_source="SOURCE",
                   source_model="stg_readers") }}
