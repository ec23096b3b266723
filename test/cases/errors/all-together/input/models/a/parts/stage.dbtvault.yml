name: stg_a
model_type: stage
dbtvault_arguments:
  source_model: raw_a
  include_source_columns: maybe
  derived_columns:
    NOTHING:
    OPEN: "!{{ var('x')"
  hashed_columns:
    HD: { is_hashdif: true, columns: [A] }
    HD_2: { is_hashdiff: true }
