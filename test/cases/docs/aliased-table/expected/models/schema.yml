# `dbtv-gen docs` keeps the marked entries up to date. All else in this file is yours.
version: 2

models:
  - name: hub_customer  # dbtv-gen
    columns:
      - name: CUSTOMER_HK
        data_type: TEXT
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_ID
        data_type: TEXT
      - name: LDTS
        data_type: TEXT
      - name: SOURCE
        data_type: TEXT
