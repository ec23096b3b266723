# What AutomateDV cannot judge: names in quotes and constants on every warehouse, and only_new_snapshots.
dbtvault:
  defaults:
    package: plain_sql
    arguments: { src_ldts: '"Loaded At"', src_source: SOURCE, source_model: stg_boats }
  models:
    - name: stg_boats
      model_type: stage
      dbtvault_arguments:
        source_model: raw_boats
        derived_columns:
          NOTE: "!it's C:\\data ${home}\\"
          BOAT_NAME: { source_column: order, escape: true }
          STARTS: '"Loaded At"'
          ENDS: "{{ dbtv_timestamp('9999-12-31') }}"
          VALID: "`Loaded At`"
        hashed_columns:
          BOAT_HK: '"Boat No"'
          HARBOUR_HK: "`HarbourID`"
          BERTH_HK: ['"Boat No"', '"HarbourID"']
          '"Hash Diff"': { is_hashdiff: true, columns: [order] }
        ranked_columns:
          PLACE: { partition_by: '"HarbourID"', order_by: '"Boat No" desc' }
    - name: hub_boat
      model_type: hub
      dbtvault_arguments: { src_pk: BOAT_HK, src_nk: '"Boat No"', src_extra_columns: NOTE }
    - name: link_berth
      model_type: link
      dbtvault_arguments: { src_pk: BERTH_HK, src_fk: [BOAT_HK, HARBOUR_HK] }
    - name: sat_boat
      model_type: sat
      dbtvault_arguments: { src_pk: BOAT_HK, src_hashdiff: '"Hash Diff"', src_payload: ['"order"'] }
    - name: eff_sat_berth
      model_type: eff_sat
      config: { is_auto_end_dating: true }
      dbtvault_arguments:
        {
          src_pk: BERTH_HK,
          src_dfk: BOAT_HK,
          src_sfk: HARBOUR_HK,
          src_start_date: STARTS,
          src_end_date: ENDS,
          src_eff: VALID,
        }
    - name: pit_boat
      model_type: pit
      config: { only_new_snapshots: true }
      dbtvault_arguments:
        src_pk: BOAT_HK
        as_of_dates_table: dates
        satellites:
          sat_boat: { pk: { PK: BOAT_HK }, ldts: { LDTS: '"Loaded At"' } }
        stage_tables_ldts: { stg_boats: '"Loaded At"' }
        source_model: hub_boat
    - name: bridge_boat
      model_type: bridge
      config: { only_new_snapshots: true }
      dbtvault_arguments:
        src_pk: BOAT_HK
        as_of_dates_table: dates
        bridge_walk:
          BERTH:
            bridge_link_pk: LINK_BERTH_HK
            bridge_end_date: BERTH_END
            bridge_load_date: BERTH_LOADED
            link_table: link_berth
            link_pk: BERTH_HK
            link_fk1: BOAT_HK
            link_fk2: HARBOUR_HK
            eff_sat_table: eff_sat_berth
            eff_sat_pk: BERTH_HK
            eff_sat_end_date: ENDS
            eff_sat_load_date: '"Loaded At"'
        stage_tables_ldts: { stg_boats: '"Loaded At"' }
        source_model: hub_boat
