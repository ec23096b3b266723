"""Keeps tables for ZetaSQL, which only evaluates queries. The few statements that store rows are carried out here."""

import re
from dataclasses import dataclass

from zetasql_query import Evaluator, Table, text_table

NAME = r"(?P<name>(?:`[^`]+`|\w+)(?:\.(?:`[^`]+`|\w+))*)"
QUOTED = r"""(?:"{3}.*?"{3}|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')"""
OPTIONS = rf"(?:\s*options\s*\((?:{QUOTED}|[^\"'])*?\))?"
LAYOUT = r"(?:\s+(?:partition|cluster) by\s[^\n]*)*"
COMMENT = r"/\*.*?\*/|--[^\n]*"
QUALIFIED_NAME = r"`?local`?\.`?(\w+)`?\.(?:`([^`]+)`|(\w+)`?)"
NO_ALIAS = r"(?:\s|--[^\n]*)*(?:$|[),]|(?:where|on|using|join|inner|left|right|full|cross|group|order|having|qualify|window|limit|union|except|intersect)\b)"
FLAGS = re.IGNORECASE | re.DOTALL
NOTHING = text_table([], [])

# ZetaSQL lacks this format, which AutomateDV uses for its first and last dates.
PARSE_DATETIME = (r"PARSE_DATETIME\('%F %H:%M:%E6S',\s*('[^']*')\)", r"CAST(\1 AS DATETIME)")


@dataclass
class View:
    query: str
    inputs: dict
    table: Table


class Dataset:
    """The statements of one connection. `relations` holds the tables and views of all, by dataset and name."""

    def __init__(self, evaluator: Evaluator, relations, name):
        self.evaluator = evaluator
        self.relations = relations
        self.name = name

    def key(self, name):
        return tuple([self.name, *name.replace("`", "").split(".")][-2:])

    def table(self, key):
        if key not in self.relations:
            raise LookupError(f"Not found: Table {'.'.join(key)}")
        relation = self.relations[key]
        if not isinstance(relation, View):
            return relation
        inputs = self.inputs(relation.query)
        if inputs != relation.inputs:
            relation.inputs, relation.table = inputs, self.query(relation.query)
        return relation.table

    def inputs(self, query):
        keys = [(dataset, in_quotes or bare) for dataset, in_quotes, bare in re.findall(QUALIFIED_NAME, query)]
        tables = {".".join(key): self.table(key) for key in keys if key in self.relations}
        # dbt names the dataset, but a test's query need not.
        if not keys:
            names = re.findall(r"\b(?:from|join)\s+`?(\w+)", query, FLAGS)
            tables |= {name: self.table((self.name, name)) for name in names if (self.name, name) in self.relations}
        return tables

    def query(self, query):
        def flat_name(match):
            name = match[2] or match[3]
            needs_alias = re.compile(NO_ALIAS, FLAGS).match(query, match.end())
            return f"`{match[1]}.{name}`" + (f" as `{name}`" if needs_alias else "")

        flat = re.sub(*PARSE_DATETIME, re.sub(QUALIFIED_NAME, flat_name, query))
        return self.evaluator.evaluate(flat, self.inputs(query))

    def stored_query(self, query):
        table = self.query(query)
        if len({column.lower() for column in table.columns}) < len(table.columns):
            raise ValueError(f"Duplicate column names: {', '.join(table.columns)}")
        return table

    def create_table(self, name, query, if_absent=None):
        if not (if_absent and self.key(name) in self.relations):
            self.relations[self.key(name)] = self.stored_query(query)

    def create_empty_table(self, name, columns, if_absent):
        self.create_table(name, f"select * from unnest(array<struct<{columns}>>[])", if_absent)

    def create_view(self, name, query):
        self.relations[self.key(name)] = View(query, self.inputs(query), self.stored_query(query))

    def insert(self, name, columns, query):
        target = self.table(self.key(name))
        given = re.findall(r"[^\s,`]+(?: [^\s,`]+)*", columns) if columns else target.columns
        types = dict(zip(map(str.lower, target.columns), target.type_names()))
        if values := re.fullmatch(r"values\b(.*)", query, FLAGS):
            fields = ", ".join(types[column.lower()] for column in given)
            element = f"struct<{fields}>" if len(given) > 1 else fields
            query = f"select * from unnest(array<{element}>[{values[1]}])"
        rows = self.query(query)
        if len(rows.columns) != len(given):
            raise ValueError(f"Inserted row has {len(rows.columns)} columns, expected {len(given)}")
        self.append(name, Table(given, rows.types, rows.content))

    def merge(self, name, query, columns):
        self.append(name, self.query(f"select {columns} from {query}"))

    def append(self, name, rows):
        target = self.table(self.key(name))
        given = {column.lower() for column in rows.columns}
        values = ", ".join(f"`{column}`" if column.lower() in given else "null" for column in target.columns)
        both = self.evaluator.evaluate(f"select * from t union all select {values} from r", {"t": target, "r": rows})
        if both.types != target.types:
            raise TypeError(f"Cannot insert {both.type_names()} into {name}, which has {target.type_names()}")
        self.relations[self.key(name)] = both

    def delete(self, name, alias=None, condition="true"):
        key = self.key(name)
        table = f"`local`.`{key[0]}`.`{key[1]}` as `{alias or key[1]}`"
        self.relations[key] = self.query(f"select * from {table} where ({condition}\n) is not true")

    def drop(self, name):
        self.relations.pop(self.key(name), None)

    def ignore(self, **_):
        pass

    CREATE_TABLE = rf"create (?:or replace )?table (?P<if_absent>if not exists )?{NAME}"
    STATEMENTS = [
        (rf"{CREATE_TABLE}{LAYOUT}{OPTIONS}\s*as\b(?P<query>.*)", create_table),
        (rf"{CREATE_TABLE}\s*\((?P<columns>.*)\)", create_empty_table),
        (rf"create (?:or replace )?view {NAME}{OPTIONS}\s*as\b(?P<query>.*)", create_view),
        (rf"insert into {NAME}\s*(?:\((?!\s*(?:select|with)\b)(?P<columns>[^()]*)\))?\s*(?P<query>.*)", insert),
        # How dbt appends: a merge that never matches.
        (
            rf"merge into {NAME} as DBT_INTERNAL_DEST\s+using (?P<query>.*) as DBT_INTERNAL_SOURCE\s+on \(FALSE\)"
            r"\s+when not matched then insert\s+\((?P<columns>[^()]*)\)\s+values\s+\([^()]*\)",
            merge,
        ),
        (rf"delete from {NAME}\s+(?:as )?(?:(?P<alias>\w+)\s+)??where\b(?P<condition>.*)", delete),
        (rf"truncate table {NAME}", delete),
        (rf"drop (?:table|view) (?:if exists )?{NAME}", drop),
        (rf"create schema\b.*|alter table {NAME} set{OPTIONS}", ignore),
    ]

    def execute(self, script):
        """Carries out each statement of a script, and returns the result of the last."""
        parts = re.findall(rf"(?:{COMMENT}|{QUOTED}|`[^`]*`|[^;])+", script, FLAGS)
        statements = [re.sub(rf"\A(?:\s|{COMMENT})*", "", part, flags=FLAGS).rstrip() for part in parts]
        results = [self.execute_one(statement) for statement in statements if statement]
        return results[-1] if results else NOTHING

    def execute_one(self, statement):
        for pattern, carry_out in self.STATEMENTS:
            if match := re.fullmatch(pattern.replace(" ", r"\s+"), statement, FLAGS):
                carry_out(self, **match.groupdict())
                return NOTHING
        return self.query(statement)
