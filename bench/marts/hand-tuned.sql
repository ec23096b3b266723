-- It relies on what the generated query checks: each satellite row is a change, and none shares its load date.
with timeline as (
    select hk, ldts as valid_from, lead(ldts) over (partition by hk order by ldts) as valid_to
    from (select hk, ldts from sat_1 union select hk, ldts from sat_2 union select hk, ldts from sat_3)
)

select
    md5(hex(hub.hk) || '@' || epoch_us(valid_from)) as dim_key, hub.hk, hub.id,
    text_1, number_1, text_2, number_2, text_3, number_3,
    valid_from, valid_to, valid_to is null as is_current
from timeline
asof left join sat_1 on sat_1.hk = timeline.hk and sat_1.ldts <= valid_from
asof left join sat_2 on sat_2.hk = timeline.hk and sat_2.ldts <= valid_from
asof left join sat_3 on sat_3.hk = timeline.hk and sat_3.ldts <= valid_from
inner join hub on hub.hk = timeline.hk
