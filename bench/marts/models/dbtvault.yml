dbtvault:
  defaults:
    package: plain_sql
    arguments: { src_pk: hk, src_hashdiff: hd, src_ldts: ldts, src_source: rsrc, source_model: staged }
  models:
    - { name: hub, model_type: hub, dbtvault_arguments: { src_nk: id } }
    - { name: sat_1, model_type: sat, dbtvault_arguments: { src_payload: [text_1, number_1] } }
    - { name: sat_2, model_type: sat, dbtvault_arguments: { src_payload: [text_2, number_2] } }
    - { name: sat_3, model_type: sat, dbtvault_arguments: { src_payload: [text_3, number_3] } }
    - { name: dim, model_type: dimension, dbtvault_arguments: { parent: hub, history: true } }
