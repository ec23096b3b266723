demo:
  target: dev
  outputs:
    dev: { type: snowflake }
