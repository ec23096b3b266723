# null_columns replaces a null key part in one source of a hub and not in the other.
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
          STORE_HK: [REGION, NO_]
        null_columns: { required: REGION }
    - name: x_stg2
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw2
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM" }
        hashed_columns:
          STORE_HK: [REGION, NO_]
    - name: x_hub
      model_type: hub
      dbtvault_arguments:
        src_pk: STORE_HK
        src_nk: [REGION, NO_]
        source_model: [x_stg, x_stg2]
