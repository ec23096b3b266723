sources:
  - name: erp
    tables: [{ name: orders }, { name: dates }]
