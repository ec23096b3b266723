version: 2
src_pk: CUSTOMER_HK
source_model: stg_customers
