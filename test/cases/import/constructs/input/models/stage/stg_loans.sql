-- Returned books are left out.
-- depends_on: {{ ref('calendar') }}
{% set keys = ['READER_ID', "BOOK_ID"] %}
{% set state = 'open' %}
with staged as (
    {{ automate_dv.stage(True, 'raw', {'READER_HK': keys[0], 'BOOK_HK': keys.1, 'LOAN_HK': keys + ['DAY']},
                         {'SOURCE': '!' ~ env_var('DESK', 'main'), 'TENANT': tenant('loan'), 'NOTE': "'{{ none }}'"}) }}
)
select *, '{{ var("system") }}' as SYSTEM from staged
where STATE = '{{ state }}'
{% if var('system') == 'ERP' %} and {{ keys[1] }} > 0 {% endif %}
