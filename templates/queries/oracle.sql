-- The tables of an Oracle schema for dbtv-gen --from: one row for each column and each key that it is part of.
select
    c.owner,
    c.table_name,
    tc.table_type,
    tc.comments as table_comment,
    c.column_name,
    c.column_id,
    c.data_type,
    c.data_length,
    c.char_length,
    c.data_precision,
    c.data_scale,
    c.nullable,
    cc.comments as column_comment,
    k.constraint_name,
    k.constraint_type,
    k.position as key_position,
    r.owner as referenced_owner,
    r.table_name as referenced_table_name,
    r.column_name as referenced_column_name
from all_tab_columns c
left join all_tab_comments tc on tc.owner = c.owner and tc.table_name = c.table_name
left join all_col_comments cc
    on cc.owner = c.owner and cc.table_name = c.table_name and cc.column_name = c.column_name
left join (
    select n.owner, n.table_name, n.constraint_name, n.constraint_type, n.r_owner, n.r_constraint_name,
        p.column_name, p.position
    from all_constraints n
    join all_cons_columns p on p.owner = n.owner and p.constraint_name = n.constraint_name
    where n.constraint_type in ('P', 'U', 'R')
) k on k.owner = c.owner and k.table_name = c.table_name and k.column_name = c.column_name
left join all_cons_columns r
    on r.owner = k.r_owner and r.constraint_name = k.r_constraint_name and r.position = k.position
-- For other schemas than your own: where c.owner in ('SALES')
where c.owner = user
    and c.table_name not like 'BIN$%'
order by c.owner, c.table_name, c.column_id, k.constraint_name;
