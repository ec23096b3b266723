{% if target.name == "prod" %}{% set key = "HK" %}{% else %}{% set key = "ID" %}{% endif %}
{{ automate_dv.hub(src_pk=key, src_nk="ID", src_ldts="LDTS", src_source="RSRC", source_model="raw") }}
