table:
  store:
    template: store.mustache
    filename: "{file_name_lower}.store.ts"
