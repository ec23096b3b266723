-- The benchmark fills the hub and the satellites itself.
select 1
