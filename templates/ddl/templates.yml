table:
  landing_table:
    template: landing-table.mustache
    filename: Store_{file_name}.sql
