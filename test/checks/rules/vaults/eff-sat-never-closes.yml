# An eff_sat has a constant open end date and no is_auto_end_dating.
dbtvault:
  defaults:
    package: automate_dv
    arguments: { src_ldts: LOAD_DATE, src_source: SOURCE }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        derived_columns:
          {
            LOAD_DATE: LOADED_AT,
            SOURCE: "!CRM",
            STARTS: LOADED_AT,
            EFF: LOADED_AT,
            ENDS: CAST('9999-12-31' AS
              timestamp),
          }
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
    - name: x_lnk
      model_type: link
      dbtvault_arguments:
        src_pk: LINK_HK
        src_fk: [ORDER_HK, CUSTOMER_HK]
        source_model: x_stg
    - name: x_eff
      model_type: eff_sat
      dbtvault_arguments:
        {
          src_pk: LINK_HK,
          src_dfk: ORDER_HK,
          src_sfk: CUSTOMER_HK,
          src_start_date: STARTS,
          src_end_date: ENDS,
          src_eff: EFF,
          source_model: x_stg,
        }
