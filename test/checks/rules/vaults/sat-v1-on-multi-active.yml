# A sat_v1 (not ma_sat_v1) end-dates an ma_sat_v0.
dbtvault:
  defaults: { package: datavault4dbt }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        ldts: loaded_at
        rsrc: "!CRM"
        hashed_columns:
          hk_customer: id
          hd:
            is_hashdiff: true
            columns: [kind, city]
        multi_active_config: { multi_active_key: kind, main_hashkey_column: hk_customer }
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { hashkey: hk_customer, business_keys: id, source_models: x_stg }
    - name: x_sat
      model_type: ma_sat_v0
      dbtvault_arguments:
        parent_hashkey: hk_customer
        src_hashdiff: hd
        src_ma_key: kind
        src_payload: [city]
        source_model: x_stg
    - name: x_v1
      model_type: sat_v1
      dbtvault_arguments: { sat_v0: x_sat, hashkey: hk_customer, hashdiff: hd, add_is_current_flag: true }
