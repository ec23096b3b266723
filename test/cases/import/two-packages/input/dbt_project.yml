name: demo
profile: demo
vars:
  datavault4dbt.hashdiff_input_case_sensitive: true
models:
  demo:
    +materialized: incremental
