table:
  interface:
    template: interface.mustache
    filename: "{file_name_lower}.ts"
