"""fakesnow, which translates Snowflake's SQL for DuckDB, in place of the connector's connection. It opens no socket."""

import os
import re
import warnings

# Before the connector is loaded: it would probe the cloud providers' metadata addresses.
os.environ["SNOWFLAKE_DISABLE_PLATFORM_DETECTION"] = "true"
os.environ["SF_OCSP_RESPONSE_CACHE_SERVER_ENABLED"] = "false"

import snowflake.connector
import sqlglot
from fakesnow import info_schema
from fakesnow.cursor import FakeSnowflakeCursor
from fakesnow.instance import FakeSnow
from snowflake.connector.errors import ProgrammingError
from sqlglot import exp

# Valid on Snowflake, but not on the emulator.
REWRITES = [
    (r"\bBINARY\(\d+\)", "BINARY"),
    (r"\bcreate or replace\s+temporary\b", "create or replace"),
]


def refusal(tree):
    """What sqlglot reads in every dialect and DuckDB runs, though Snowflake does not have it."""
    if isinstance(tree, exp.Command) and re.search(r"\bselect\b", tree.sql(), re.IGNORECASE):
        return "sqlglot cannot parse this statement"
    if any(distinct.args.get("on") for distinct in tree.find_all(exp.Distinct)):
        return "distinct on"
    if tree.find(exp.Filter):
        return "an aggregate with a filter clause"
    return None


def check_syntax(statement):
    try:
        reasons = [refusal(tree) for tree in sqlglot.parse(statement, read="snowflake") if tree]
    except sqlglot.errors.SqlglotError as error:
        reasons = [str(error)]
    for reason in filter(None, reasons):
        raise ProgrammingError(msg=f"Not Snowflake SQL: {reason}", errno=1003, sqlstate="42000")


class Cursor:
    """A cursor that checks each statement before the emulator gets it."""

    def __init__(self, cursor: FakeSnowflakeCursor):
        self.cursor = cursor

    def __getattr__(self, name):
        return getattr(self.cursor, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cursor.close()

    def execute(self, statement, values=None):
        statement, _ = self.cursor._rewrite_with_params(statement, values)
        check_syntax(statement)
        for pattern, replacement in REWRITES:
            statement = re.sub(pattern, replacement, statement, flags=re.IGNORECASE)
        self.cursor.execute(statement)
        return self


def list_views_as_tables():
    """Snowflake's information_schema.tables has the views too, and dbt makes its catalog from it."""
    relations = """(
        select database_name, schema_name, table_name, estimated_size, 'BASE TABLE' as kind from duckdb_tables
        union all
        select database_name, schema_name, view_name, null, 'VIEW' from duckdb_views
    )"""
    view = info_schema.SQL_CREATE_INFORMATION_SCHEMA_TABLES_VIEW
    view.template = view.template.replace("'BASE TABLE'", "tables.kind").replace("duckdb_tables", relations)


class Engine:
    def __init__(self, folder):
        warnings.filterwarnings("ignore", module="fakesnow")
        list_views_as_tables()
        self.emulator = FakeSnow()
        self.emulator.duck_conn.execute("set global autoinstall_known_extensions = false; set global threads = 1")
        snowflake.connector.connect = self.connect

    def connect(self, database, schema, **_):
        connection = self.emulator.connect(database, schema)
        unchecked = connection.cursor
        connection.cursor = lambda: Cursor(unchecked())
        return connection

    def execute(self, output, statement):
        with self.connect(**output) as connection:
            cursor = connection.cursor().execute(statement)
            rows = cursor.fetchall()
            return [column.name for column in cursor.description], rows

    def end_command(self):
        pass
