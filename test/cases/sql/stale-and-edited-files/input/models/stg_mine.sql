select 'mine'
