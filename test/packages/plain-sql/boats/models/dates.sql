{%- for day in ["2999-01-01", "2020-01-01", "2020-01-02"][:env_var("LOAD") | int + 1] %}
select {{ dbtv_timestamp(day ~ " 12:00:00") }} as AS_OF_DATE
{{ "union all" if not loop.last }}
{%- endfor %}
