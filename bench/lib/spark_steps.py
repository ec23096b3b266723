"""`spark_steps.py FOLDER` starts Spark on all cores, and runs the JSON list of steps on standard input.

A step is {"sql"}, whose result is its first value, or {"project"}, whose result is the seconds that `dbt run` spent
on each model. With "undo", the files that the run added to the tables are removed again. The results are written to
FOLDER/results.json.
"""

import json
import os
import sys
from pathlib import Path

from dbt.cli.main import dbtRunner
from pyspark.sql import SparkSession

folder = sys.argv[1]
os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", SPARK_LOCAL_DIRS=folder)
SETTINGS = {
    "spark.master": "local[*]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "3g",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    "spark.sql.shuffle.partitions": "8",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.warehouse.dir": os.path.join(folder, "warehouse"),
}
spark = SparkSession.builder.config(map=SETTINGS).getOrCreate()
# dbt's session method would ask for a session with Hive's catalog.
SparkSession.Builder.enableHiveSupport = lambda builder: builder
SparkSession.Builder.getOrCreate = lambda builder: spark


def run_sql(statement):
    rows = spark.sql(statement).collect()
    return rows[0][0] if rows else None


def table_files():
    return {path for path in Path(folder, "warehouse").rglob("*") if path.is_file()}


def run_models(project, undo):
    os.chdir(project)
    before = table_files()
    run = dbtRunner().invoke(["run", "--quiet"])
    if not run.success:
        sys.exit(f"dbt run failed in {project}: {run.exception or [result.message for result in run.result]}")
    if undo:
        for path in table_files() - before:
            path.unlink()
        for result in run.result:
            run_sql(f"refresh table {result.node.relation_name}")
    return {result.node.name: result.execution_time for result in run.result}


def run_step(step):
    return run_sql(step["sql"]) if "sql" in step else run_models(step["project"], step.get("undo"))


results = [run_step(step) for step in json.load(sys.stdin)]
with open(os.path.join(folder, "results.json"), "w") as file:
    json.dump(results, file)
