# Owned by the sales team.
version: 2

models:
    # The first hub.
    - name: hub_customer
      description: '{{ doc("customer") }}'   # see customer.md
      columns:
          - name: customer_hk
            tests: [unique]

    - name: by_hand
