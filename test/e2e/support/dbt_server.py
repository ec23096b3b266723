"""Imports dbt once, then runs each command line in a fork, so that no run sees another's state.

Reads one JSON request a line, {"cwd", "args", "env"}, and answers with {"status", "stdout", "stderr"}.
It ends when standard input closes.
"""

import gc
import importlib
import json
import os
import sys
import tempfile
import traceback

import jinja_cache
from dbt.cli.main import cli

# Not DuckDB's adapter: importing it starts threads, which a fork would lose.
for module in ("adapters.postgres", "task.build", "task.docs.generate", "task.run_operation"):
    importlib.import_module(f"dbt.{module}")
jinja_cache.install(os.environ["JINJA_CACHE"])
gc.freeze()
gc.set_threshold(100_000)


def run_dbt(request):
    try:
        os.chdir(request["cwd"])
        os.environ.update(request["env"])
        sys.argv = ["dbt", *request["args"]]
        cli(request["args"], prog_name="dbt")
    except SystemExit as stop:
        return int(stop.code or 0)
    except BaseException:
        traceback.print_exc()
    return 2


def run_in_fork(request):
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        child = os.fork()
        if child == 0:
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(stdout.fileno(), 1)
            os.dup2(stderr.fileno(), 2)
            # A normal exit, since dbt-duckdb closes its database in an exit handler.
            sys.exit(run_dbt(request))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return {"status": status, "stdout": read_back(stdout), "stderr": read_back(stderr)}


def read_back(file):
    file.seek(0)
    return file.read().decode(errors="replace")


for line in sys.stdin:
    print(json.dumps(run_in_fork(json.loads(line))), flush=True)
