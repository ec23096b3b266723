name: warehouse
version: "1.0.0"
profile: warehouse
