# Two sources of a hub have one rsrc_static, SAP/%, so they share a high-water mark.
dbtvault:
  defaults: { package: datavault4dbt }
  models:
    - name: x_stg
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw
        ldts: loaded_at
        rsrc: "!SAP/EU"
        hashed_columns: { hk_customer: id }
    - name: x_stg2
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw2
        ldts: loaded_at
        rsrc: "!SAP/US"
        hashed_columns: { hk_customer: id }
    - name: x_hub
      model_type: hub
      dbtvault_arguments:
        hashkey: hk_customer
        business_keys: id
        source_models:
          - { name: x_stg, rsrc_static: SAP/% }
          - { name: x_stg2, rsrc_static: SAP/% }
