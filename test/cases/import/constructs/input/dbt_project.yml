name: demo
profile: demo
vars:
  system: CRM
  loaded_at: LOADED_AT
models:
  demo:
    vault:
      +materialized: incremental
