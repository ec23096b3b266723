# A PIT, while enable_ghost_records is off.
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
        hashed_columns: { CUSTOMER_HK: ID }
    - name: x_stg2
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw2
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM" }
        hashed_columns:
          CUSTOMER_HK: ID
          HASHDIFF:
            is_hashdiff: true
            columns: [CITY]
    - name: x_hub
      model_type: hub
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_nk: ID
        source_model: [x_stg, x_stg2]
    - name: x_sat
      model_type: sat
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_hashdiff: HASHDIFF
        src_payload: [CITY]
        source_model: x_stg2
    - name: x_pit
      model_type: pit
      config: { materialized: table }
      dbtvault_arguments:
        source_model: x_hub
        src_pk: CUSTOMER_HK
        as_of_dates_table: x_as_of
        satellites:
          x_sat:
            pk: { PK: CUSTOMER_HK }
            ldts: { LDTS: LOAD_DATE }
        stage_tables_ldts: { x_stg2: LOAD_DATE }
