# One source of a hub hashes the business key through LPAD, the other as it is.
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
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM", PADDED: "LPAD(CAST(ID AS text), 5, '0')" }
        hashed_columns: { CUSTOMER_HK: PADDED }
    - name: x_hub
      model_type: hub
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_nk: ID
        source_model: [x_stg, x_stg2]
