name: datavault4dbt
version: 2.0.0
