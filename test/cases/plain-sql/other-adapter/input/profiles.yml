demo:
  target: dev
  outputs:
    dev: { type: trino }
