# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: hub_customer  # dbtv-gen
    columns:
      - name: CUSTOMER_HK
        data_type: character varying(256)
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_ID
        data_type: character varying(256)
      - name: LDTS
        data_type: character varying(256)
      - name: SOURCE
        data_type: character varying(256)
