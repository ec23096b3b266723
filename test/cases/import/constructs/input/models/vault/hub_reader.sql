-- {{ config(tags='people') }}
{{ config(tags=['daily'], post_hook="grant select on {{ this }} to desk") }}

{%- set source_model = ["stg_readers", "stg_loans"] -%}
{%- set src_pk = "READER_HK" -%}
{%- set src_nk = "READER_ID" -%}
{%- set never_used = "X" -%}

{{ automate_dv.hub(src_pk=src_pk, src_nk=src_nk, src_extra_columns=never_set, src_ldts="LOAD_DATE",
                   src_source="SOURCE", source_model=source_model) }}
