# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: stg_crm_customers  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: CRM_SATELLITE
      - name: CUSTOMER_HK
      - name: CRM_HASHDIFF
  - name: stg_web_accounts  # dbtv-gen
    columns:
      - name: CUSTOMER_ID
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: WEB_SATELLITE
      - name: CUSTOMER_HK
      - name: REFERRER_HK
      - name: REFERRAL_HK
      - name: WEB_HASHDIFF
  - name: stg_phones  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: CUSTOMER_HK
      - name: PHONE_HASHDIFF
  - name: stg_orders  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: EFFECTIVE_FROM
      - name: START_DATE
      - name: END_DATE
      - name: REGION
      - name: REGION_ORIGINAL
      - name: ORDER_HK
      - name: CUSTOMER_HK
      - name: STORE_HK
      - name: CUSTOMER_ORDER_HK
      - name: ORDER_STORE_HK
      - name: ORDER_HASHDIFF
  - name: stg_order_lines  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: EFFECTIVE_FROM
      - name: START_DATE
      - name: END_DATE
      - name: LINE_LABEL
      - name: ORDER_HK
      - name: PRODUCT_HK
      - name: ORDER_PRODUCT_HK
      - name: LINE_HASHDIFF
      - name: LINE_RANK
  - name: stg_products  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
      - name: PRODUCT_HK
      - name: PRODUCT_HASHDIFF
  - name: stg_payments  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: EFFECTIVE_FROM
      - name: RECORD_SOURCE
      - name: PAYMENT_HK
      - name: ORDER_HK
      - name: CUSTOMER_HK
  - name: stg_countries  # dbtv-gen
    columns:
      - name: LOAD_DATETIME
      - name: RECORD_SOURCE
