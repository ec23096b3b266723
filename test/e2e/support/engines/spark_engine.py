"""Spark in local mode, which dbt-spark's session method finds in this process."""

import os
from glob import glob

from dbt.adapters.spark.session import SessionConnectionWrapper
from pyspark.sql import SparkSession

LOOPBACK = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1", "spark.ui.enabled": "false"}

# For a few rows, compiling and planning cost far more than they save. None of these changes a result.
FEW_ROWS = {
    "spark.master": "local[1]",
    "spark.driver.memory": "2g",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.artifact.isolation.enabled": "false",
    "spark.sql.parquet.compression.codec": "uncompressed",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.sources.parallelPartitionDiscovery.threshold": "10000",
    "spark.buffer.pageSize": "1m",
    "spark.shuffle.compress": "false",
    "spark.broadcast.compress": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": "2",
    "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",
}
JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC -Xms1g -XX:-UsePerfData"

DELTA = {
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.sql.sources.default": "delta",
    "spark.databricks.delta.snapshotPartitions": "1",
}


def seed_literal(value):
    """The session method's own literal is 'None' for a null, and breaks on an apostrophe."""
    if value is None:
        return "null"
    return "'" + str(value).replace("\\", "\\\\").replace("'", "\\'") + "'"


class Engine:
    def __init__(self, folder, delta_jars=None):
        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="localhost", SPARK_LOCAL_DIRS=folder)
        settings = {
            **LOOPBACK,
            **FEW_ROWS,
            "spark.driver.extraJavaOptions": JAVA_OPTIONS,
            "spark.log.level": "OFF",
            "spark.sql.session.timeZone": "UTC",
            "spark.sql.warehouse.dir": os.path.join(folder, "warehouse"),
        }
        if delta_jars:
            settings |= {**DELTA, "spark.driver.extraClassPath": os.pathsep.join(glob(f"{delta_jars}/*.jar"))}
        self.spark = SparkSession.builder.config(map=settings).getOrCreate()
        # The catalog stays in memory, since Hive's takes longer to start than Spark does.
        SparkSession.Builder.enableHiveSupport = lambda builder: builder
        SparkSession.Builder.getOrCreate = lambda builder: self.spark
        SessionConnectionWrapper._fix_binding = staticmethod(seed_literal)

    def execute(self, output, statement):
        self.spark.sql(f"create schema if not exists {output['schema']}")
        self.spark.sql(f"use {output['schema']}")
        frame = self.spark.sql(statement)
        return frame.columns, frame.collect()

    def end_command(self):
        """dbt's temporary views would end with its session. Left here, they break `dbt docs generate`."""
        self.spark._jsparkSession.sessionState().catalog().clearTempTables()
