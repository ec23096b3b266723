"""`server.py ENGINE FOLDER [ARGUMENT...]` holds one engine and one dbt for as long as standard input is open.

It reads one JSON request a line, and answers each with one line:
  {"cwd", "args", "env"} runs dbt and gives {"status", "stdout", "stderr"};
  {"output", "statements"} gives {"results"} or {"error"}.
ENGINE_engine.py has a class `Engine`, with `execute(output, statement)` and `end_command()`.
"""

import gc
import importlib
import io
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from dbt.cli.main import dbtRunner
from dbt_common.tests import enable_test_caching

sys.path.append(os.path.join(os.path.dirname(__file__), ".."))
import jinja_cache
from query import as_rows


def run_dbt(engine, request):
    os.chdir(request["cwd"])
    stdout, stderr = io.StringIO(), io.StringIO()
    env = {"DBT_LOG_LEVEL_FILE": "none", **request["env"]}
    with patch.dict(os.environ, env), redirect_stdout(stdout), redirect_stderr(stderr):
        result = dbtRunner().invoke(request["args"])
    engine.end_command()
    if result.exception:
        return {"status": 2, "stdout": stdout.getvalue(), "stderr": f"{stderr.getvalue()}{result.exception}"}
    return {"status": 0 if result.success else 1, "stdout": stdout.getvalue(), "stderr": stderr.getvalue()}


def run_statements(engine, request):
    results = []
    for statement in request["statements"]:
        try:
            results.append(as_rows(*engine.execute(request["output"], statement)))
        except Exception as error:
            return {"error": f"{error}\nin: {statement}"}
    return {"results": results}


def serve(name, *arguments):
    # Java and wasm write to standard output too.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # With this, a second parse does not read the packages' Jinja again.
    enable_test_caching()
    jinja_cache.install(os.environ["JINJA_CACHE"])
    gc.set_threshold(100_000)
    engine = importlib.import_module(f"{name}_engine").Engine(*arguments)
    gc.freeze()
    for line in sys.stdin:
        request = json.loads(line)
        run = run_dbt if "args" in request else run_statements
        print(json.dumps(run(engine, request)), file=answers, flush=True)


serve(*sys.argv[1:])
