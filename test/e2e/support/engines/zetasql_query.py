"""Evaluates one query on ZetaSQL, Google's analyser and reference evaluator for the SQL of BigQuery."""

import ctypes
import os
import sys
import threading
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Context, Decimal
from importlib.metadata import version
from types import SimpleNamespace

import wasmtime
from zetasql.core import wasm_client
from zetasql.wasi import get_wasm_path
from zetasql.wasi._pb2.zetasql.local_service import local_service_pb2 as service
from zetasql.wasi._pb2.zetasql.proto.options_pb2 import LanguageOptionsProto
from zetasql.wasi._pb2.zetasql.public import options_pb2, type_pb2

TYPE_NAMES = {"DOUBLE": "FLOAT64"}


@dataclass(frozen=True, eq=False)
class Table:
    """`types` and `content` are ZetaSQL's protobufs, so that no value is converted between two queries."""

    columns: list
    types: list
    content: service.TableContent

    def type_names(self):
        kinds = [type_pb2.TypeKind.Name(type.type_kind).removeprefix("TYPE_") for type in self.types]
        return [TYPE_NAMES.get(kind, kind) for kind in kinds]

    def rows(self):
        return [[python_value(cell) for cell in row.cell] for row in self.content.table_data.row]


def text_table(columns, rows):
    content = service.TableContent(table_data={})
    for row in rows:
        content.table_data.row.add(cell=[{"string_value": text} if text else {} for text in row])
    return Table(columns, [type_pb2.TypeProto(type_kind=type_pb2.TYPE_STRING) for _ in columns], content)


def unpack_decimal(packed, scale):
    exact = Context(prec=80)
    number = Decimal(int.from_bytes(packed, "little", signed=True)).scaleb(-scale, exact)
    return Decimal(format(number.normalize(exact), "f"))


def unpack_datetime(value):
    bits = value.bit_field_datetime_seconds
    day = (bits >> 26, bits >> 22 & 15, bits >> 17 & 31)
    return datetime(*day, bits >> 12 & 31, bits >> 6 & 63, bits & 63, value.nanos // 1000)


CONVERSIONS = {
    "numeric_value": lambda packed: unpack_decimal(packed, 9),
    "bignumeric_value": lambda packed: unpack_decimal(packed, 38),
    "date_value": lambda days: date(1970, 1, 1) + timedelta(days),
    "datetime_value": unpack_datetime,
    "timestamp_value": lambda value: value.ToDatetime(),
    "array_value": lambda array: [python_value(element) for element in array.element],
}


def python_value(cell):
    field = cell.WhichOneof("value")
    if field is None:
        return None
    value = getattr(cell, field)
    return CONVERSIONS[field](value) if field in CONVERSIONS else value


def load_module(engine, path):
    """Compiling takes most of a minute, so the result is kept in the Python environment."""
    cache = os.path.join(sys.prefix, f"zetasql-{version('zetasql')}.cwasm")
    try:
        return wasmtime.Module.deserialize_file(engine, cache)
    except (wasmtime.WasmtimeError, OSError):
        module = wasmtime.Module.from_file(engine, path)
    with open(f"{cache}.{os.getpid()}", "wb") as file:
        file.write(module.serialize())
    os.replace(file.name, cache)
    return module


class Evaluator(wasm_client.WasmClient):
    def __init__(self):
        wasm_client.Module = SimpleNamespace(from_file=load_module)
        super().__init__(get_wasm_path())
        # dbt calls from several threads, and there is one wasm instance.
        self.lock = threading.Lock()
        everything = service.LanguageOptionsRequest(maximum_features=True)
        self.language = self.call_grpc_func("ZetaSqlLocalService_GetLanguageOptions", everything, LanguageOptionsProto)
        self.language.product_mode = options_pb2.PRODUCT_EXTERNAL
        self.language.reserved_keywords.append("QUALIFY")
        # BigQuery refuses `cast(x as numeric(10, 2))`, and its times end at microseconds.
        for feature in (options_pb2.FEATURE_PARAMETERIZED_TYPES, options_pb2.FEATURE_TIMESTAMP_NANOS):
            if feature in self.language.enabled_language_features:
                self.language.enabled_language_features.remove(feature)

    # The client's own two copy byte by byte.
    def write_bytes(self, ptr, data):
        ctypes.memmove(self.address(ptr), data, len(data))

    def read_bytes(self, ptr, size):
        return ctypes.string_at(self.address(ptr), size)

    def address(self, ptr):
        return ctypes.addressof(self.memory.data_ptr().contents) + ptr

    def evaluate(self, query, tables):
        request = service.EvaluateQueryRequest(sql=query)
        request.options.default_timezone = "UTC"
        request.options.language_options.CopyFrom(self.language)
        request.simple_catalog.builtin_function_options.language_options.CopyFrom(self.language)
        for name, table in tables.items():
            columns = [{"name": column, "type": type} for column, type in zip(table.columns, table.types)]
            request.simple_catalog.table.add(name=name, column=columns)
            request.table_content[name].CopyFrom(table.content)
        with self.lock:
            response = self.call_grpc_func("ZetaSqlLocalService_EvaluateQuery", request, service.EvaluateQueryResponse)
        columns = response.prepared.columns
        response.content.table_data.SetInParent()
        return Table([column.name for column in columns], [column.type for column in columns], response.content)
