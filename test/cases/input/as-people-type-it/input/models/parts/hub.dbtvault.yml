name: a
model_type: HUB
dbtvault_arguments:
  src_pk: HK
  src_nk: [
    A, B
  ]
  src_ldts: NO
  src_source: SOURCE
  source_model: stg_010
