# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: t_lnk_payment  # dbtv-gen
    columns:
      - name: PAYMENT_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: ORDER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_order')
                field: ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: CUSTOMER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: PAYMENT_ID
      - name: AMOUNT
      - name: METHOD
      - name: EFFECTIVE_FROM
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
