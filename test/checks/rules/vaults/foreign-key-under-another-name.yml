# A link's foreign key INVENTORY_HK is the hash that hub_item loads as ITEM_HK.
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
          CUSTOMER_HK: ID
          INVENTORY_HK: ITEM_ID
          LINK_HK: [ID, ITEM_ID]
    - name: x_stg2
      model_type: stage
      dbtvault_arguments:
        source_model: x_raw2
        derived_columns: { LOAD_DATE: LOADED_AT, SOURCE: "!CRM" }
        hashed_columns: { ITEM_HK: ID }
    - name: x_hub
      model_type: hub
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: ID, source_model: x_stg }
    - name: x_hub_item
      model_type: hub
      dbtvault_arguments: { src_pk: ITEM_HK, src_nk: ID, source_model: x_stg2 }
    - name: x_lnk
      model_type: link
      dbtvault_arguments:
        src_pk: LINK_HK
        src_fk: [CUSTOMER_HK, INVENTORY_HK]
        source_model: x_stg
