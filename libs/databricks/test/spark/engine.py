"""Runs statements on Spark with Delta Lake, several at once. JSON lines in and out; results are Arrow streams."""

import base64
import itertools
import json
import os
import re
import sys
import threading

from pyspark.sql import SparkSession

answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
answering = threading.Lock()

spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.driver.extraClassPath", os.pathsep.join(sys.argv[1:]))
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.memory", "2g")
    .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m")
    .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
    .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.databricks.delta.snapshotPartitions", "1")
    .config("spark.sql.sources.parallelPartitionDiscovery.parallelism", "1")
    # A warehouse records its vacuums in the table's history. On a local disk Delta does so only when asked.
    .config("spark.databricks.delta.vacuum.logging.enabled", "true")
    # Delta's parser drops the parameters that Spark 4.1 would bind while parsing, so they are bound afterwards.
    .config("spark.sql.legacy.parameterSubstitution.constantsOnly", "true")
    .config("spark.log.level", "OFF")
    .config("spark.ui.enabled", "false")
    .config("spark.ui.showConsoleProgress", "false")
    .getOrCreate()
)


def arrow_stream(frame):
    jvm = spark._jvm
    stream = jvm.java.io.ByteArrayOutputStream()
    writer = jvm.org.apache.spark.sql.execution.arrow.ArrowBatchStreamWriter(frame.schema(), stream, "UTC", False, False)
    writer.writeBatches(frame.toArrowBatchRdd().toLocalIterator())
    writer.end()
    return stream.toByteArray()


def by_name(sql, values):
    """Spark 4.1.1 mixes up more than four positional parameters, so each gets a name."""
    if not values:
        return sql, None
    numbers = itertools.count()
    quoted_or_mark = r"'(?:[^'\\]|\\.)*'|`[^`]*`|\?"
    named = re.sub(quoted_or_mark, lambda found: f":p{next(numbers)}" if found[0] == "?" else found[0], sql)
    return named, {f"p{number}": value for number, value in enumerate(values)}


def answer(request):
    try:
        frame = spark.sql(*by_name(request["sql"], request["parameters"]))
        result = {"arrow": base64.b64encode(arrow_stream(frame._jdf)).decode()}
    except Exception as error:
        java = getattr(error, "java_exception", None)
        result = {"error": java.getMessage() if java else str(error)}
    with answering:
        print(json.dumps({"id": request["id"], **result}), file=answers, flush=True)


for line in sys.stdin:
    threading.Thread(target=answer, args=[json.loads(line)]).start()
spark.stop()
