"""Runs {"output": a dbt profile's output, "statements": [...]} and prints each result with its values as text."""

import json
import sys


def connect(output):
    if output["type"] == "duckdb":
        import duckdb

        return duckdb.connect(output["path"])
    import psycopg2

    connection = psycopg2.connect(**{key: output[key] for key in ("host", "port", "user", "dbname")})
    connection.autocommit = True
    return connection


def as_text(value):
    if isinstance(value, (bytes, memoryview)):
        return value.hex()
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def execute(cursor, statement):
    cursor.execute(statement)
    if cursor.description is None:
        return {"columns": [], "rows": []}
    columns = [column[0].lower() for column in cursor.description]
    return {"columns": columns, "rows": [[as_text(value) for value in row] for row in cursor.fetchall()]}


request = json.load(sys.stdin)
connection = connect(request["output"])
cursor = connection.cursor()
json.dump([execute(cursor, statement) for statement in request["statements"]], sys.stdout)
connection.close()
