"""Fills vault.duckdb with KEYS keys, builds a table from each SQL file in turn, and prints the runs as JSON.

Usage: time_dimension.py KEYS ROUNDS FILE...
"""

import json
import sys
import time
from pathlib import Path

import duckdb

keys, rounds, files = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
connection = duckdb.connect("vault.duckdb")
connection.execute("set memory_limit = '3GB'; set preserve_insertion_order = false; set enable_progress_bar = false")
connection.execute(f"""create or replace table hub as
    select unhex(md5(n::varchar)) as hk, 'K' || n as id, timestamp '2026-01-01' as ldts, 'BENCH' as rsrc
    from range({keys}) as keys(n)""")
for number in (1, 2, 3):
    # The satellites load at different hours, so no two versions share a moment.
    connection.execute(f"""create or replace table sat_{number} as
        select unhex(md5(n::varchar)) as hk, unhex(md5(n || '/' || version)) as hd,
            'text ' || (n + version) % 1000 as text_{number}, n + version as number_{number},
            timestamp '2026-01-01' + to_days(version::integer) + to_hours({number}) as ldts, 'BENCH' as rsrc
        from range(5) as versions(version), range({keys}) as keys(n)""")

runs = {file: [] for file in files}
for _ in range(rounds):
    for file in files:
        connection.execute("drop table if exists result; checkpoint")
        wall, cpu = time.perf_counter(), time.process_time()
        connection.execute(f"create table result as {Path(file).read_text()}")
        run = {"seconds": time.process_time() - cpu, "wall": time.perf_counter() - wall}
        run["rows"], run["checksum"] = connection.execute("select count(*), bit_xor(hash(result))::varchar from result").fetchone()
        runs[file].append(run)
print(json.dumps(list(runs.values())))
