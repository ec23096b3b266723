{{ datavault4dbt.pit(tracked_entity="reader_h", hashkey="hk_reader", sat_names=["raw"], snapshot_relation="raw",
                     snapshot_trigger_column="is_active", dimension_key="hk_reader_d") }}
