{# {{ automate_dv.hub() }} #}
select {{ automate_dv.hash("ID", "HK") }} from {{ ref("raw") }}
