- name: customers
  model_type: stage
  dbtvault_arguments:
    source_model: raw_customers
    hashed_columns: !include ../hashes.dbtvault.yml
