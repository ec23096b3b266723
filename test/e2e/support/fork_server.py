"""`fork_server.py SOCKET PROJECT` runs each dbt command line in a fork, so that no run sees another's state.

Importing dbt, and the code that it generates on first use, take longer than most runs. So the first connection has
the server parse PROJECT, and each fork starts from there.

A connection sends one line of JSON, {"cwd", "args", "env"}, and gets {"status", "stdout", "stderr"}.
The server prints a line once it listens, and ends when standard input closes.
"""

import atexit
import gc
import importlib
import json
import os
import select
import socketserver
import sys
import tempfile
import traceback


def warm_up(project):
    import jinja_cache
    from dbt.cli.main import dbtRunner
    from dbt.deprecations import reset_deprecations
    from dbt_common.tests import enable_test_caching

    # Not DuckDB's adapter: importing it starts threads, which a fork would lose.
    for module in ("adapters.postgres", "task.build", "task.docs.generate", "task.run_operation"):
        importlib.import_module(f"dbt.{module}")
    enable_test_caching()
    jinja_cache.install(os.path.join(project, "jinja"))
    gc.set_threshold(100_000)
    os.chdir(project)
    # The second run reads what the first one saved.
    for _ in range(2):
        parsed = dbtRunner().invoke(["parse", "--quiet"])
        if not parsed.success:
            sys.exit(f"dbt could not parse {project}: {parsed.exception}")
    reset_deprecations()
    del parsed
    gc.collect()
    gc.freeze()


def run_dbt(request):
    from dbt.cli.main import cli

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


def exit_quickly(status):
    """dbt-duckdb closes its database in an exit handler. The rest of a normal exit would only free memory."""
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


def run_in_fork(request):
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        child = os.fork()
        if child == 0:
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(stdout.fileno(), 1)
            os.dup2(stderr.fileno(), 2)
            exit_quickly(run_dbt(request))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return {"status": status, "stdout": read_back(stdout), "stderr": read_back(stderr)}


def read_back(file):
    file.seek(0)
    return file.read().decode(errors="replace")


class Command(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(json.dumps(run_in_fork(json.loads(self.rfile.readline()))).encode())


class Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    request_queue_size = 128


def serve(path, project):
    server = Server(path, Command)
    print("listening", flush=True)
    is_warm = False
    while sys.stdin not in select.select([sys.stdin, server], [], [])[0]:
        if not is_warm:
            warm_up(project)
            is_warm = True
        server.handle_request()
        server.collect_children()


serve(*sys.argv[1:])
