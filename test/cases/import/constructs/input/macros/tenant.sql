{% macro tenant(kind) %}{{ return(kind ~ "_1") }}{% endmacro %}
