# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: hub_order  # dbtv-gen
    columns:
      - name: ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: ORDER_ID
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: hub_store  # dbtv-gen
    columns:
      - name: STORE_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: REGION
      - name: STORE_NO
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: hub_product  # dbtv-gen
    columns:
      - name: PRODUCT_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: SKU
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: link_customer_order  # dbtv-gen
    columns:
      - name: CUSTOMER_ORDER_HK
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
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: link_order_store  # dbtv-gen
    columns:
      - name: ORDER_STORE_HK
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
      - name: STORE_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_store')
                field: STORE_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: link_order_product  # dbtv-gen
    columns:
      - name: ORDER_PRODUCT_HK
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
      - name: PRODUCT_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_product')
                field: PRODUCT_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: sat_order  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [ORDER_HK, LOAD_DATETIME]
    columns:
      - name: ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_order')
                field: ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_HASHDIFF
      - name: STATUS
      - name: TOTAL
      - name: ORDERED_ON
      - name: EFFECTIVE_FROM
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: sat_order_line  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [ORDER_PRODUCT_HK, LOAD_DATETIME]
    columns:
      - name: ORDER_PRODUCT_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('link_order_product')
                field: ORDER_PRODUCT_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LINE_HASHDIFF
      - name: QUANTITY
      - name: LINE_LABEL
      - name: LINE_RANK
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: sat_product  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [PRODUCT_HK, LOAD_DATETIME]
    columns:
      - name: PRODUCT_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_product')
                field: PRODUCT_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: PRODUCT_HASHDIFF
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: eff_sat_customer_order  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_ORDER_HK, LOAD_DATETIME]
    columns:
      - name: CUSTOMER_ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('link_customer_order')
                field: CUSTOMER_ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_HK
      - name: CUSTOMER_HK
      - name: START_DATE
      - name: END_DATE
      - name: EFFECTIVE_FROM
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: eff_sat_order_product  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [ORDER_PRODUCT_HK, LOAD_DATETIME]
    columns:
      - name: ORDER_PRODUCT_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('link_order_product')
                field: ORDER_PRODUCT_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_HK
      - name: PRODUCT_HK
      - name: START_DATE
      - name: END_DATE
      - name: EFFECTIVE_FROM
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: nh_lnk_payment  # dbtv-gen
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
