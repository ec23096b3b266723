sources: [{ name: billing, tables: [{ name: invoiceRows }] }]
