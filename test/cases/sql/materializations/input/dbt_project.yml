name: demo
models:
  demo:
    +materialized: incremental
