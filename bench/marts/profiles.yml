marts:
  target: bench
  outputs:
    bench: { type: duckdb, path: vault.duckdb }
