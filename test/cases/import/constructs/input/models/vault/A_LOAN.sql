{% set layer = 'vault' %}
{{ config({'schema': layer, 'enabled': var('loans', true), 'alias': none}) }}
{% set text %}
src_pk: LOAN_HK
src_fk: [
  READER_HK,
  BOOK_HK
]
src_ldts: LOAD_DATE
src_source: SOURCE
source_model: stg_loans
{% endset %}
{{ automate_dv.link(**fromyaml(text)) }}
