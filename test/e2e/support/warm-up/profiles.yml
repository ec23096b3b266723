# Parsing opens no connection.
warm_up:
  target: unused
  outputs:
    unused: { type: postgres, host: 127.0.0.1, port: 1, user: none, password: none, dbname: none, schema: none }
