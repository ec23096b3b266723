select 'B9' as boat, 'Hulk' as boat_name
