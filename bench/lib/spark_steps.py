"""`spark_steps.py FOLDER` starts Spark on all cores, and runs the JSON list of steps on standard input.

A step is {"sql"}, whose result is its first value, or {"project"}, whose result is the seconds that `dbt run` spent
on the models, and the CPU seconds that Spark used. The results are written to FOLDER/results.json.
"""

import json
import os
import sys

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


def cpu_seconds():
    return spark._jvm.ProcessHandle.current().info().totalCpuDuration().get().toMillis() / 1000


def run_models(project):
    os.chdir(project)
    before = cpu_seconds()
    run = dbtRunner().invoke(["run", "--quiet"])
    if not run.success:
        sys.exit(f"dbt run failed in {project}: {run.exception or [result.message for result in run.result]}")
    return {"seconds": sum(result.execution_time for result in run.result), "cpu": cpu_seconds() - before}


results = [run_sql(step["sql"]) if "sql" in step else run_models(step["project"]) for step in json.load(sys.stdin)]
with open(os.path.join(folder, "results.json"), "w") as file:
    json.dump(results, file)
