# A non-historized link is keyed by its foreign keys alone; the payment id is only payload.
dbtvault:
  defaults:
    package: automate_dv
    arguments: { src_ldts: LOAD_DATE, src_source: SOURCE }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM" }
        hashed_columns:
          ORDER_HK: ORDER_ID
          CUSTOMER_HK: ID
          LINK_HK: [ORDER_ID, ID]
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: ID, source_model: x_stg }
    - name: x_hub_order
      model_type: hub
      dbtvault_arguments: { src_pk: ORDER_HK, src_nk: ORDER_ID, source_model: x_stg }
    - name: x_nhl
      model_type: nh_link
      dbtvault_arguments:
        src_pk: LINK_HK
        src_fk: [ORDER_HK, CUSTOMER_HK]
        src_payload: [PAYMENT_ID, AMOUNT]
        src_eff: LOADED_AT
        source_model: x_stg
