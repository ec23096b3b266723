- id: dbtv-gen
  name: dbtv-gen sql
  description: Writes the vault's models. The commit fails if that changes a tracked file.
  entry: dbtv-gen sql
  language: python
  files: \.(ya?ml|sql)$
  pass_filenames: false
- id: dbtv-gen-check
  name: dbtv-gen sql --check --strict
  description: Fails on a stale or edited model, or a warning, and writes nothing.
  entry: dbtv-gen sql --check --strict
  language: python
  files: \.(ya?ml|sql)$
  pass_filenames: false
- id: dbtv-gen-validate
  name: dbtv-gen validate
  description: Reports the vault's mistakes, and writes nothing.
  entry: dbtv-gen validate
  language: python
  files: \.(ya?ml|sql)$
  pass_filenames: false
