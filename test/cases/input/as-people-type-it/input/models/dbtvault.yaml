---
dbtvault:
  defaults:
    use_prefix: yes
    config: { alias: 2018_06, enabled: "True", copy_grants: no, tags: [ON, 010, 7] }
  models:
    - name: 010
      model_type: Stage
      description: |
        [ a bracket in a block
        "and a quote
      dbtvault_arguments:
        source_model: { raw: NO }
        derived_columns:
          10: 1.10
          2: 2024-01-01
          NO: OFF
          SOURCE: !RAW CUSTOMER
          JOINED: [A, !-, !Zürich]
          LONG: "CASE WHEN A
          THEN B END"
          __proto__: True
        hashed_columns: {
          HK: [ # the key's parts
            A,
            B
          ]
        }
    - !include parts\hub.dbtvault.yml
