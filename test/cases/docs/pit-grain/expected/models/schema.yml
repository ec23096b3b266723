# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: pit_customer  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, AS_OF_DATE]
    columns:
      - name: CUSTOMER_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
      - name: AS_OF_DATE
        data_tests:
          - not_null  # dbtv-gen
      - name: sat_customer_PK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('sat_customer')
                field: CUSTOMER_HK
              config:
                where: sat_customer_LDTS > '1900-01-02'  # dbtv-gen
      - name: sat_customer_LDTS
