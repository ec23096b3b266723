# payload-not-in-hashdiff, in a stage whose wrapper only filters rows.
dbtvault:
  defaults:
    package: automate_dv
    arguments: { src_ldts: LOAD_DATE, src_source: SOURCE }
  models:
    - name: x_stg
      model_type: stage
      wrapper: select * from ({{ call }}) as staged where id is not null
      dbtvault_arguments:
        source_model: x_raw
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM" }
        hashed_columns:
          CUSTOMER_HK: ID
          HASHDIFF:
            is_hashdiff: true
            columns: [NAME]
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: ID, source_model: x_stg }
    - name: x_sat
      model_type: sat
      dbtvault_arguments:
        src_pk: CUSTOMER_HK
        src_hashdiff: HASHDIFF
        src_payload: [NAME, CITY]
        source_model: x_stg
