# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: dim_customer  # dbtv-gen
    description: Each customer as the CRM and the web shop have known them over time.  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, valid_from]
      - dbtv_gen_periods_do_not_overlap:  # dbtv-gen
          arguments:
            key_columns: [CUSTOMER_HK]
            from_column: valid_from
            to_column: valid_to
    columns:
      - name: dim_customer_key
        description: The surrogate key of this row.  # dbtv-gen
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_HK
        data_tests:
          - not_null  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: CUSTOMER_ID
      - name: FULL_NAME
      - name: CITY
      - name: COUNTRY_CODE
      - name: BORN_ON
      - name: IS_VIP
      - name: EMAIL
      - name: valid_from
        description: The load date from which this row holds.  # dbtv-gen
        data_tests:
          - not_null  # dbtv-gen
      - name: valid_to
        description: The load date from which this row no longer holds. Null while it is current.  # dbtv-gen
      - name: is_current
        description: Whether this row holds now.  # dbtv-gen
  - name: dim_order  # dbtv-gen
    columns:
      - name: dim_order_key
        description: The surrogate key of this row.  # dbtv-gen
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: ORDER_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_order')
                field: ORDER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_ID
      - name: STATUS
      - name: TOTAL
      - name: ORDERED_ON
  - name: fact_payment  # dbtv-gen
    description: Each payment, with the customer as they were when it was loaded.  # dbtv-gen
    columns:
      - name: PAYMENT_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('nh_lnk_payment')
                field: PAYMENT_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: ORDER_HK
      - name: CUSTOMER_HK
      - name: PAYMENT_ID
      - name: AMOUNT
      - name: METHOD
      - name: EFFECTIVE_FROM
      - name: dim_customer_key
        description: The row of dim_customer for CUSTOMER_HK. Null where it has none.  # dbtv-gen
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('dim_customer')
                field: dim_customer_key
              config:
                where: "1 != 1"  # dbtv-gen
      - name: dim_order_key
        description: The row of dim_order for ORDER_HK. Null where it has none.  # dbtv-gen
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('dim_order')
                field: dim_order_key
              config:
                where: "1 != 1"  # dbtv-gen
