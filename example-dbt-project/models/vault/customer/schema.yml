# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: hub_customer  # dbtv-gen
    description: Everyone known to the CRM or the web shop.  # dbtv-gen
    columns:
      - name: CUSTOMER_HK
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: CUSTOMER_ID
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: sat_customer_crm  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, LOAD_DATETIME]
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
      - name: HASHDIFF
      - name: FULL_NAME
      - name: CITY
      - name: COUNTRY_CODE
      - name: BORN_ON
      - name: IS_VIP
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: sat_customer_web  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, LOAD_DATETIME]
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
      - name: WEB_HASHDIFF
      - name: EMAIL
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: ma_sat_customer_phone  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, PHONE_TYPE, LOAD_DATETIME]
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
      - name: PHONE_TYPE
        data_tests:
          - not_null  # dbtv-gen
      - name: PHONE_NUMBER
      - name: PHONE_HASHDIFF
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: link_referral  # dbtv-gen
    description: Who recommended the shop to whom; both keys lead to hub_customer.  # dbtv-gen
    columns:
      - name: REFERRAL_HK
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
      - name: REFERRER_HK
        data_tests:
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_customer')
                field: CUSTOMER_HK
              config:
                where: "1 != 1"  # dbtv-gen
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
  - name: xts_customer  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [CUSTOMER_HK, HASHDIFF, SATELLITE_NAME, LOAD_DATETIME]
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
      - name: HASHDIFF
        data_tests:
          - not_null  # dbtv-gen
      - name: SATELLITE_NAME
        data_tests:
          - not_null  # dbtv-gen
      - name: LOAD_DATETIME
        data_tests:
          - not_null  # dbtv-gen
      - name: RECORD_SOURCE
  - name: ref_country  # dbtv-gen
    columns:
      - name: COUNTRY_CODE
        data_tests:
          - not_null  # dbtv-gen
          - unique  # dbtv-gen
      - name: COUNTRY_NAME
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
