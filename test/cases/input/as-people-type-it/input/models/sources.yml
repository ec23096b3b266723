sources:
  - name: raw
    tables: [{ name: "NO" }]
