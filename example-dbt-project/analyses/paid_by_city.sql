-- A customer who has moved counts for the city in which they lived at the time.
select CITY, sum(AMOUNT) as paid
from {{ ref('fact_payment') }}
left join {{ ref('dim_customer') }} using (dim_customer_key)
group by CITY
order by CITY
