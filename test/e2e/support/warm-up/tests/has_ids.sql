select id from {{ ref("loaded") }} where id is null
