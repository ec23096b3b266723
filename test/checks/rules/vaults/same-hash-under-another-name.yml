# A link satellite's key AB_PK and the link's key AB_FK are the same hash of one stage.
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
          PA_HK: A
          PB_HK: B
          AB_FK: [A, B]
          AB_PK: [A, B]
          HASHDIFF:
            is_hashdiff: true
            columns: [CITY]
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { src_pk: PA_HK, src_nk: A, source_model: x_stg }
    - name: x_hub_b
      model_type: hub
      dbtvault_arguments: { src_pk: PB_HK, src_nk: B, source_model: x_stg }
    - name: x_lnk
      model_type: link
      dbtvault_arguments:
        src_pk: AB_FK
        src_fk: [PA_HK, PB_HK]
        source_model: x_stg
    - name: x_sat
      model_type: sat
      dbtvault_arguments:
        src_pk: AB_PK
        src_hashdiff: HASHDIFF
        src_payload: [CITY]
        source_model: x_stg
