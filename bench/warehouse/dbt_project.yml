name: warehouse
version: "1.0.0"
profile: warehouse
# Only Spark reads this.
models: { +file_format: parquet }
