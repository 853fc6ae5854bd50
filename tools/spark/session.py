"""Reads one JSON list a line, a command and its arguments, and answers each with a line of JSON. The arguments are jars."""

import base64
import datetime
import json
import os
import sys

from pyspark.sql import SparkSession

SETTINGS = {
    "spark.driver.extraClassPath": os.pathsep.join(sys.argv[1:]),
    "spark.driver.host": "127.0.0.1",
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.sql.session.timeZone": "UTC",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # The defaults suit a cluster, and make small tables slow.
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.sql.shuffle.partitions": "1",
    "spark.databricks.delta.snapshotPartitions": "1",
    "spark.sql.sources.parallelPartitionDiscovery.parallelism": "1",
}


def to_json(value):
    if isinstance(value, datetime.datetime):
        return value.isoformat(timespec="milliseconds") + "Z"
    if isinstance(value, (bytes, bytearray)):
        return base64.b64encode(value).decode()
    return str(value)


# Spark and Delta print to standard output too, so the answers get it to themselves.
answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)

spark = SparkSession.builder.master("local[1]").config(map=SETTINGS).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")


def follow(name, path, options):
    stream = spark.readStream.format("delta").options(**options).load(path)
    queries.append(stream.writeStream.format("memory").queryName(name).trigger(processingTime="2 seconds").start())


# A query that has failed is no longer active, and must still be asked for its error.
queries = []
COMMANDS = {
    "sql": lambda statement: [row.asDict(recursive=True) for row in spark.sql(statement).collect()],
    "follow": follow,
    "python": lambda code: exec(code, {"spark": spark}),
    "catchUp": lambda: [query.processAllAvailable() for query in queries],
    "stopFollowing": lambda: [query.stop() for query in queries],
}

for line in sys.stdin:
    try:
        command, *arguments = json.loads(line)
        answer = {"rows": COMMANDS[command](*arguments)}
    except Exception as error:
        answer = {"error": str(error)}
    print(json.dumps(answer, default=to_json), file=answers, flush=True)
spark.stop()
