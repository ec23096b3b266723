version: 2

dbtvault:
  models:
    - name: customer
      model_type: dimension
      description: Each customer as the CRM and the web shop have known them over time.
      dbtvault_arguments:
        parent: hub_customer
        satellites: [sat_customer_crm, sat_customer_web]
        history: true
    - name: order
      model_type: dimension
      dbtvault_arguments: { parent: hub_order }
    - name: payment
      model_type: fact
      description: Each payment, with the customer as they were when it was loaded.
      dbtvault_arguments:
        parent: nh_lnk_payment
        dimensions: { CUSTOMER_HK: dim_customer, ORDER_HK: dim_order }
