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
    if isinstance(value, (bytes, bytearray, memoryview)):
        return value.hex()
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def as_rows(columns, rows):
    return {"columns": [name.lower() for name in columns], "rows": [list(map(as_text, row)) for row in rows]}


def execute(cursor, statement):
    cursor.execute(statement)
    if cursor.description is None:
        return as_rows([], [])
    return as_rows([column[0] for column in cursor.description], cursor.fetchall())


if __name__ == "__main__":
    request = json.load(sys.stdin)
    connection = connect(request["output"])
    cursor = connection.cursor()
    json.dump([execute(cursor, statement) for statement in request["statements"]], sys.stdout)
    connection.close()
