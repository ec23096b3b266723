use_prefix: true
