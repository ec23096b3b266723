# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.
version: 2

models:
  - name: hub_store  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [REGION, STORE_NO]
    columns:
      - name: REGION
        data_tests:
          - not_null  # dbtv-gen
      - name: STORE_NO
        data_tests:
          - not_null  # dbtv-gen
      - name: STORE_NAME
      - name: LDTS
      - name: SOURCE
  - name: sat_store  # dbtv-gen
    data_tests:
      - dbtv_gen_unique_combination:  # dbtv-gen
          arguments:
            combination_of_columns: [REGION, STORE_NO, LDTS]
    columns:
      - name: REGION
        data_tests:
          - not_null:  # dbtv-gen
              config:
                where: "(SOURCE is null or SOURCE != '{{ var('system_record_value', 'AUTOMATE_DV_SYSTEM') }}')"  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_store')
                field: REGION
              config:
                where: "1 != 1"  # dbtv-gen
      - name: STORE_NO
        data_tests:
          - not_null:  # dbtv-gen
              config:
                where: "(SOURCE is null or SOURCE != '{{ var('system_record_value', 'AUTOMATE_DV_SYSTEM') }}')"  # dbtv-gen
          - relationships:  # dbtv-gen
              arguments:
                to: ref('hub_store')
                field: STORE_NO
              config:
                where: "1 != 1"  # dbtv-gen
      - name: HASHDIFF
      - name: CITY
      - name: LDTS
        data_tests:
          - not_null  # dbtv-gen
      - name: SOURCE
