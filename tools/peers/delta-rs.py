"""Runs one delta-rs command on a table and prints the result as JSON. See delta-rs.ts."""

import base64
import datetime
import json
import os
import sys

import pyarrow as pa
from deltalake import DeltaTable, QueryBuilder


def type_name(kind):
    if isinstance(kind, str):
        return kind
    if kind["type"] == "array":
        return f"array<{type_name(kind['elementType'])}>"
    return f"map<{type_name(kind['keyType'])},{type_name(kind['valueType'])}>"


def to_json(value):
    if isinstance(value, datetime.datetime):
        return value.astimezone(datetime.timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return base64.b64encode(value).decode()


def select(table, sql):
    batches = QueryBuilder().register("t", table).execute(sql)
    return pa.table(batches.read_all()).to_pylist(maps_as_pydicts="strict")


def read(table, app_ids):
    fields = json.loads(table.schema().to_json())["fields"]
    return {
        "version": table.version(),
        "columns": [{"name": f["name"], "type": type_name(f["type"]), "nullable": f["nullable"]} for f in fields],
        "rows": table.to_pyarrow_table().to_pylist(maps_as_pydicts="strict"),
        "transactions": {app_id: table.transaction_version(app_id) for app_id in app_ids},
    }


def maintain(table):
    metrics = table.optimize.compact()
    table.create_checkpoint()
    table.vacuum(retention_hours=0, enforce_retention_duration=False, dry_run=False)
    return metrics["numFilesRemoved"]


COMMANDS = {
    "changes": lambda table: pa.table(table.load_cdf(starting_version=0).read_all()).to_pylist(maps_as_pydicts="strict"),
    "read": read,
    "select": lambda table, queries: [select(table, sql) for sql in queries],
    "maintain": maintain,
}

path, command, arguments = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
json.dump(COMMANDS[command](DeltaTable(path), *arguments), sys.stdout, default=to_json)
sys.stdout.flush()
# Arrow's and delta-rs's threads can abort the interpreter while it shuts down.
os._exit(0)
