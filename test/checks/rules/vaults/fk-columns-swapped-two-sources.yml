# The second source of a link lists fk_columns in another order than foreign_hashkeys; they pair by position.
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
          hk_order: order_id
          hk_customer: id
          hk_link: [order_id, id]
    - name: x_stg2
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw2
        ldts: loaded_at
        rsrc: "!WEB"
        hashed_columns:
          hk_order: order_id
          hk_customer: id
          hk_link: [order_id, id]
    - name: x_hub
      model_type: hub
      dbtvault_arguments:
        hashkey: hk_customer
        business_keys: id
        source_models: [x_stg, x_stg2]
    - name: x_hub_order
      model_type: hub
      dbtvault_arguments:
        hashkey: hk_order
        business_keys: order_id
        source_models: [x_stg, x_stg2]
    - name: x_lnk
      model_type: link
      dbtvault_arguments:
        link_hashkey: hk_link
        foreign_hashkeys: [hk_order, hk_customer]
        source_models:
          - x_stg
          - name: x_stg2
            fk_columns: [hk_customer, hk_order]
