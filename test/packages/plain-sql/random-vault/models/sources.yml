version: 2
sources:
  - name: raw
    schema: "{{ target.schema }}"
    tables: [{ name: orders }, { name: returns }, { name: phones }, { name: dates }]
