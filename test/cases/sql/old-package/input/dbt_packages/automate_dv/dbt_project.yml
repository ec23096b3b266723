name: dbtvault
version: 0.9.2
