# Every model type, in the shapes that the example lacks. random-loads.ts makes its rows.
dbtvault:
  defaults:
    arguments: { src_ldts: LOADED_AT, src_source: ORIGIN, source_model: stg_orders }
  models:
    - name: stg_orders
      model_type: stage
      dbtvault_arguments: &stage
        source_model: { raw: orders }
        derived_columns:
          note: coalesce(note, 'none')
          LABEL: [customer, "!it''s", vip, weight, amount]
          ODD: { source_column: Odd Name, escape: true }
          LOADED_ON: cast(loaded_at as date)
          SAT_A: "!a"
          SAT_B: "!{{ var('second', 'b') }}"
        null_columns: { optional: region, required: [store, ODD] }
        hashed_columns:
          CUSTOMER_HK: customer
          ORDER_HK: [order_no]
          STORE_HK: [store, "!x", region]
          SALE_HK: [customer, order_no]
          VISIT_HK: [order_no, store]
          TYPES_HK: [vip, amount, weight, ratio, seen_at, seen_tz, LOADED_ON, code]
          STATUS_HD: { is_hashdiff: true, columns: [status] }
          NULLABLE_HD: { is_hashdiff: true, columns: status }
          SORTED_HD: { is_hashdiff: true, columns: [VIP, Odd Name, ORDER_NO, seen_tz, SEEN_AT, "!z"] }
          ALL_HD: { is_hashdiff: true, exclude_columns: true, columns: [LOADED_AT, starts_at, ends_at, valid_at] }
          JINJA_HD: { is_hashdiff: true, columns: "{{ ['status', 'amount'] }}" }
        ranked_columns:
          AMOUNT_RANK: { partition_by: CUSTOMER_HK, order_by: [{ amount: DESC }, status] }
          STATUS_RANK: { partition_by: [vip, store], order_by: status desc, dense_rank: true }
          JINJA_RANK: { partition_by: "{{ ['vip'] }}", order_by: { amount: "{{ 'desc' }}" } }
    - name: stg_returns
      model_type: stage
      dbtvault_arguments: { <<: *stage, source_model: "{{ {'raw': 'returns'} }}" }
    - name: stg_phones
      model_type: stage
      dbtvault_arguments:
        source_model: { raw: phones }
        hashed_columns:
          CUSTOMER_HK: customer
          PHONE_HD: { is_hashdiff: true, columns: [phone] }
    - name: stg_narrow
      model_type: stage
      dbtvault_arguments:
        source_model: { raw: phones }
        include_source_columns: false
        derived_columns: { WHO: customer, BOTH_PARTS: "{{ ['kind', '!-', 'phone'] }}" }
        hashed_columns:
          WHO: WHO
          REST_HK: { exclude_columns: true, columns: [loaded_at] }
    - name: stg_ranks
      model_type: stage
      dbtvault_arguments:
        source_model: { raw: phones }
        ranked_columns: { PLACE: { partition_by: kind, order_by: phone } }

    - name: hub_customer
      model_type: hub
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: CUSTOMER, source_model: [stg_orders, stg_returns] }
    - name: hub_composite
      model_type: hub
      dbtvault_arguments: { src_pk: [ORDER_NO, STATUS], src_nk: order_no, src_extra_columns: NOTE }
    - name: hub_jinja
      model_type: hub
      dbtvault_arguments:
        src_pk: "{{ ['ORDER_HK', 'STORE_HK'] }}"
        src_nk: "{{ ['ORDER_NO', 'order_hk'] }}"
        src_extra_columns: "{{ [] }}"
        source_model: "{{ ['stg_orders', 'stg_returns'] }}"
    - name: link_sale
      model_type: link
      dbtvault_arguments: { src_pk: SALE_HK, src_fk: [CUSTOMER_HK, ORDER_HK], source_model: [stg_orders] }
    - name: link_visit
      model_type: link
      dbtvault_arguments: { src_pk: VISIT_HK, src_fk: [ORDER_HK, STORE_HK] }
    - name: link_two_sources
      model_type: link
      dbtvault_arguments: { src_pk: VISIT_HK, src_fk: [CUSTOMER_HK, STATUS], source_model: [stg_orders, stg_returns] }
    - name: link_jinja
      model_type: link
      dbtvault_arguments:
        { src_pk: VISIT_HK, src_fk: "{{ ['CUSTOMER_HK', 'STATUS'] }}", source_model: "{{ ['stg_orders'] }}" }
    - name: nh_link_sale
      model_type: nh_link
      dbtvault_arguments:
        src_pk: [VISIT_HK, STATUS]
        src_fk: [CUSTOMER_HK, ORDER_HK]
        src_payload: AMOUNT
        src_extra_columns: LABEL
        src_eff: VALID_AT
    - name: t_link_sale
      model_type: t_link
      dbtvault_arguments: { src_pk: SALE_HK, src_fk: CUSTOMER_HK, src_eff: VALID_AT }
    - name: ref_status
      model_type: ref_table
      dbtvault_arguments: { src_pk: STATUS, src_extra_columns: "{{ ['VIP'] }}", src_ldts: null, src_source: null }
    - name: xts_customer
      model_type: xts
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_satellite:
          A: { sat_name: { NAME: SAT_A }, hashdiff: { HD: STATUS_HD } }
          B: { sat_name: { NAME: SAT_B }, hashdiff: { HD: NULLABLE_HD } }
        src_extra_columns: VIP
        src_ldts: LOADED_ON
        source_model: [stg_orders, stg_returns]

    - name: sat_status
      model_type: sat
      dbtvault_arguments:
        { src_pk: CUSTOMER_HK, src_hashdiff: STATUS_HD, src_payload: [STATUS, VALID_AT], src_eff: VALID_AT }
    - name: sat_filtered
      model_type: sat
      config: { meta: { apply_source_filter: true } }
      dbtvault_arguments:
        src_pk: [CUSTOMER_HK, VIP]
        src_hashdiff: { source_column: NULLABLE_HD, alias: HASHDIFF }
        src_payload: "{{ ['STATUS'] }}"
        src_extra_columns: AMOUNT
        src_eff: VALID_AT
    - name: sat_phone
      model_type: sat
      dbtvault_arguments:
        src_pk: [CUSTOMER_HK, KIND]
        src_hashdiff: { source_column: PHONE_HD, alias: HASHDIFF }
        src_payload: { exclude_columns: true, columns: [customer] }
        source_model: stg_phones
    - name: ma_sat_phone
      model_type: ma_sat
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_cdk: KIND
        src_hashdiff: { source_column: PHONE_HD, alias: HASHDIFF }
        src_payload: [PHONE, KIND]
        source_model: stg_phones
    - name: ma_sat_rest
      model_type: ma_sat
      dbtvault_arguments:
        src_pk: [CUSTOMER_HK, ORIGIN]
        src_cdk: [KIND, PHONE]
        src_hashdiff: PHONE_HD
        src_payload: { exclude_columns: true }
        src_source: CUSTOMER
        source_model: stg_phones
    # dbt_project.yml turns is_auto_end_dating on for this one.
    - name: eff_sat_sale
      model_type: eff_sat
      dbtvault_arguments: &effectivity
        src_pk: SALE_HK
        src_dfk: ORDER_HK
        src_sfk: CUSTOMER_HK
        src_extra_columns: NOTE
        src_start_date: STARTS_AT
        src_end_date: ENDS_AT
        src_eff: VALID_AT
    - name: eff_sat_visit
      model_type: eff_sat
      dbtvault_arguments: { <<: *effectivity, src_pk: VISIT_HK, src_sfk: [STORE, STATUS] }
    - name: eff_sat_composite
      model_type: eff_sat
      config: { is_auto_end_dating: true }
      dbtvault_arguments:
        { <<: *effectivity, src_pk: [ORDER_HK, STORE_HK], src_dfk: [ORDER_NO, REGION], src_sfk: STORE }

    - name: pit_customer
      model_type: pit
      config: { materialized: pit_incremental }
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        as_of_dates_table: { raw: dates }
        satellites:
          sat_status: { pk: { PK: CUSTOMER_HK }, ldts: { LDTS: LOADED_AT } }
          sat_filtered: { pk: { KEY: CUSTOMER_HK }, ldts: { SEEN: LOADED_AT } }
        stage_tables_ldts: { stg_orders: LOADED_AT, stg_returns: LOADED_AT }
        source_model: hub_customer
    - name: bridge_customer
      model_type: bridge
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        as_of_dates_table: { raw: dates }
        bridge_walk:
          SALE:
            bridge_link_pk: LINK_SALE_HK
            bridge_end_date: SALE_END
            bridge_load_date: SALE_LOADED
            link_table: link_sale
            link_pk: SALE_HK
            link_fk1: CUSTOMER_HK
            link_fk2: ORDER_HK
            eff_sat_table: eff_sat_sale
            eff_sat_pk: SALE_HK
            eff_sat_end_date: ENDS_AT
            eff_sat_load_date: LOADED_AT
          VISIT:
            bridge_link_pk: LINK_VISIT_HK
            bridge_end_date: VISIT_END
            bridge_load_date: VISIT_LOADED
            link_table: link_visit
            link_pk: VISIT_HK
            link_fk1: ORDER_HK
            link_fk2: STORE_HK
            eff_sat_table: eff_sat_visit
            eff_sat_pk: VISIT_HK
            eff_sat_end_date: ENDS_AT
            eff_sat_load_date: LOADED_AT
        stage_tables_ldts: { stg_orders: LOADED_AT }
        source_model: hub_customer
