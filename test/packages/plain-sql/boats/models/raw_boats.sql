{%- set loads = {
    1: [["B1", "H1", "Tern", "2020-01-01"], ["B2", "H1", "Gull", "2020-01-01"]],
    2: [["B1", "H2", "Skua", "2020-01-02"], ["B3", "H2", "Auk", "2020-01-02"], ["B2", "H1", "Late", "2020-01-01 06:00:00"]],
} %}
{%- for boat, harbour, name, loaded in loads[env_var("LOAD") | int] %}
select
    '{{ boat }}' as {{ dbtv_quote("Boat No") }},
    '{{ harbour }}' as {{ dbtv_quote("HarbourID") }},
    '{{ name }}' as {{ dbtv_quote("order") }},
    'port' as source,
    {{ dbtv_timestamp(loaded) }} as {{ dbtv_quote("Loaded At") }}
{{ "union all" if not loop.last }}
{%- endfor %}
