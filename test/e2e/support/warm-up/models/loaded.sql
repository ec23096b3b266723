{{ config(materialized="incremental") }}
{% set rows = source("raw", "orders") %}
select id from {{ rows }} union select id from {{ ref("delivered") }}
