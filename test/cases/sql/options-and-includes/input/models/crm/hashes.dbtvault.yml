CUSTOMER_HK: CUSTOMER_ID
CUSTOMER_HD: { is_hashdiff: true, columns: "{{ var('customer_columns') }}" }
