{%- set yaml_metadata -%}
hashkey: hk_reader
business_keys: [reader_id]
source_models: raw
{%- endset -%}
{{ datavault4dbt.hub(yaml_metadata=yaml_metadata, hashkey="overruled", disable_hwm=true) }}
