# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: hub_customer  # dbtv-gen
    columns:
      - name: CUSTOMER_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_ID
      - name: LDTS
      - name: SOURCE
  - name: hub_order  # dbtv-gen
    columns:
      - name: ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: ORDER_ID
      - name: LDTS
      - name: SOURCE
  - name: lnk_sale  # dbtv-gen
    columns:
      - name: SALE_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_order')
                field: ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LDTS
      - name: SOURCE
