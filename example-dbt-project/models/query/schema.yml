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
              config:
                where: "1 != 1"  # dbtv-gen
      - name: AS_OF_DATE
        data_tests:
          - not_null  # dbtv-gen
      - name: sat_customer_crm_PK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('sat_customer_crm')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: sat_customer_crm_LDTS
      - name: sat_customer_web_PK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('sat_customer_web')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: sat_customer_web_LDTS
  - name: bridge_customer_products  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [AS_OF_DATE, LINK_CUSTOMER_ORDER_HK, LINK_ORDER_PRODUCT_HK]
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
      - name: LINK_CUSTOMER_ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('link_customer_order')
                field: CUSTOMER_ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LINK_ORDER_PRODUCT_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('link_order_product')
                field: ORDER_PRODUCT_HK
              config:
                where: "1 != 1"  # dbtv-gen
