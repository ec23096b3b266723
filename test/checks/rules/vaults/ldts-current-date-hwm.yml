# datavault4dbt: ldts is the day, so the high-water mark drops every later load of that day.
dbtvault:
  defaults: { package: datavault4dbt }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        ldts: CAST(CURRENT_DATE AS timestamp)
        rsrc: "!CRM"
        hashed_columns:
          hk_customer: id
          hd:
            is_hashdiff: true
            columns: [city]
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { hashkey: hk_customer, business_keys: id, source_models: x_stg }
    - name: x_sat
      model_type: sat_v0
      dbtvault_arguments:
        parent_hashkey: hk_customer
        src_hashdiff: hd
        src_payload: [city]
        source_model: x_stg
