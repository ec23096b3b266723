"""Keeps parsed and compiled Jinja on disk, by its source text.

dbt spends half of a small project's time on parsing and compiling the same macros again, in every process.
"""

import hashlib
import io
import marshal
import os
import pickle
import tempfile

from dbt_common.clients.jinja import MacroFuzzEnvironment


def remembered(folder, key, make, dump, load):
    path = os.path.join(folder, hashlib.sha256(repr(key).encode(errors="backslashreplace")).hexdigest())
    if os.path.exists(path):
        with open(path, "rb") as file:
            return load(file.read())
    value = make()
    # Other processes read the folder meanwhile, so a file appears only when it is whole.
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        file.write(dump(value))
    os.replace(file.name, path)
    return value


def dump_tree(tree, environment):
    """Each node refers to its environment, which cannot be stored."""
    data = io.BytesIO()
    pickler = pickle.Pickler(data)
    pickler.persistent_id = lambda value: "environment" if value is environment else None
    pickler.dump(tree)
    return data.getvalue()


def load_tree(data, environment):
    unpickler = pickle.Unpickler(io.BytesIO(data))
    unpickler.persistent_load = lambda _: environment
    return unpickler.load()


def install(folder):
    os.makedirs(folder, exist_ok=True)
    parse, compile_source = MacroFuzzEnvironment.parse, MacroFuzzEnvironment.compile

    def cached_parse(self, source, *args, **kwargs):
        return remembered(
            folder,
            ("tree", source),
            lambda: parse(self, source, *args, **kwargs),
            lambda tree: dump_tree(tree, self),
            lambda data: load_tree(data, self),
        )

    def cached_compile(self, source, *args, **kwargs):
        if args or kwargs or not isinstance(source, str):
            return compile_source(self, source, *args, **kwargs)
        key = ("code", type(self).__name__, self.undefined.__name__, source)
        return remembered(folder, key, lambda: compile_source(self, source), marshal.dumps, marshal.loads)

    MacroFuzzEnvironment.parse = cached_parse
    MacroFuzzEnvironment.compile = cached_compile
