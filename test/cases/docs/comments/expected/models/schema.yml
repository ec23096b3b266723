# Owned by the sales team.
version: 2

models:
    # The first hub.
    - name: hub_customer
      description: '{{ doc("customer") }}'   # see customer.md
      columns:
          - name: customer_hk
            tests: [unique,
              not_null,  # dbtv-gen
              ]
          - name: CUSTOMER_ID  # dbtv-gen
          - name: LDTS  # dbtv-gen
          - name: SOURCE  # dbtv-gen

    - name: by_hand
