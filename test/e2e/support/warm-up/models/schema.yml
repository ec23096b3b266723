sources:
  - name: raw
    tables: [{ name: orders }]
models:
  - name: loaded
    columns: [{ name: id, data_tests: [unique, not_null] }]
seeds:
  - name: delivered
