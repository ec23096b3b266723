# The load date is CURRENT_DATE, with several loads a day.
dbtvault:
  defaults:
    package: automate_dv
    arguments: { src_ldts: LOAD_DATE, src_source: SOURCE }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        derived_columns: { LOAD_DATE: CURRENT_DATE, SOURCE: "!CRM" }
        hashed_columns:
          CUSTOMER_HK: ID
          HASHDIFF:
            is_hashdiff: true
            columns: [CITY]
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: ID, source_model: x_stg }
    - name: x_sat
      model_type: sat
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_hashdiff: HASHDIFF
        src_payload: [CITY]
        source_model: x_stg
