# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: bridge_sales  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [AS_OF_DATE, LINK_SALE_HK]
    columns:
      - name: CUSTOMER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: AS_OF_DATE
        data_tests:
          - not_null  # dbtv-gen
      - name: LINK_SALE_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('lnk_sale')
                field: SALE_HK
              config:
                where: "1 != 1"  # dbtv-gen
