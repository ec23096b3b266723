{% macro my_sat() %}{{ automate_dv.sat(**kwargs) }}{% endmacro %}
