-- The tables of a Postgres database for dbtv-gen --from: one row for each column and each key that it is part of.
select
    n.nspname as table_schema,
    t.relname as table_name,
    case when t.relkind in ('v', 'm') then 'VIEW' else 'BASE TABLE' end as table_type,
    obj_description(t.oid, 'pg_class') as table_comment,
    a.attname as column_name,
    a.attnum as ordinal_position,
    case y.typtype
        when 'd' then format_type(y.typbasetype, y.typtypmod)
        when 'e' then 'enum'
        else format_type(a.atttypid, a.atttypmod)
    end as data_type,
    case when a.attnotnull then 'NO' else 'YES' end as is_nullable,
    col_description(t.oid, a.attnum) as column_comment,
    k.conname as constraint_name,
    case k.contype when 'p' then 'PRIMARY KEY' when 'u' then 'UNIQUE' when 'f' then 'FOREIGN KEY' end as constraint_type,
    array_position(k.conkey, a.attnum) as key_position,
    rn.nspname as referenced_table_schema,
    rt.relname as referenced_table_name,
    ra.attname as referenced_column_name
from pg_class t
join pg_namespace n on n.oid = t.relnamespace
join pg_attribute a on a.attrelid = t.oid and a.attnum > 0 and not a.attisdropped
join pg_type y on y.oid = a.atttypid
left join pg_constraint k
    on k.conrelid = t.oid and k.contype in ('p', 'u', 'f') and k.conparentid = 0 and a.attnum = any (k.conkey)
left join pg_class rt on rt.oid = k.confrelid
left join pg_namespace rn on rn.oid = rt.relnamespace
left join pg_attribute ra on ra.attrelid = k.confrelid and ra.attnum = k.confkey[array_position(k.conkey, a.attnum)]
where t.relkind in ('r', 'p', 'v', 'm', 'f')
    and not t.relispartition
    -- For some schemas only: and n.nspname in ('sales')
    and n.nspname <> 'information_schema' and n.nspname !~ '^pg_'
order by n.nspname, t.relname, a.attnum, k.conname;
