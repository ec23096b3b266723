{{ automate_dv.hub('BOOK_HK', 'BOOK_ID', none, 'LOAD_DATE', 'SOURCE', 'stg_loans') }}
/* Copies share a key. */
