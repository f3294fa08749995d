"""Loads an archive with each library that is named, and compares every value with the JSON Lines beside it."""
import json
import os
import sys
from decimal import Decimal

directory, *libraries = sys.argv[1:]


# Each loads a topic in the plainest way, and gives these columns by offset, with times in nanoseconds.
def with_pandas(folder, columns):
    import pandas

    frame = pandas.read_parquet(folder).sort_values("offset")
    plain = lambda value: list(value) if hasattr(value, "flat") and value.ndim else None if pandas.isna(value) else getattr(value, "value", value)
    return [[plain(value) for value in frame[name]] for name in columns]


def with_polars(folder, columns):
    import polars

    frame = polars.read_parquet(folder).sort("offset")
    return [(frame[name].dt.epoch("ns") if name.endswith("Time") else frame[name]).to_list() for name in columns]


def with_duckdb(folder, columns):
    import duckdb

    chosen = ", ".join(f"epoch_ns({name})" if name.endswith("Time") else name for name in columns)
    return list(zip(*duckdb.sql(f"""select {chosen} from '{folder}/*/*.parquet' order by "offset" """).fetchall()))


def with_spark(folder, columns):
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.master("local[1]").config("spark.driver.host", "127.0.0.1")
    spark = spark.config("spark.ui.enabled", "false").config("spark.sql.legacy.parquet.nanosAsLong", "true")
    rows = spark.getOrCreate().read.parquet(folder).orderBy("offset").select(columns).collect()
    return list(zip(*(row.asDict(True).values() for row in rows)))


def with_clickhouse(folder, columns):
    import chdb

    chosen = ", ".join(f"toUnixTimestamp64Nano({name})" if name.endswith("Time") else name for name in columns)
    query = f"select {chosen} from file('{folder}/*/*.parquet') order by offset"
    lines = chdb.query(f"{query} settings output_format_json_quote_64bit_integers = 0", "JSONCompactEachRow").bytes()
    return list(zip(*map(json.loads, lines.splitlines())))


def wanted(event, name, decimals):
    if name == "levels":
        return [{key: wanted(level, key, event) for key in LEVEL} for level in event[name]]
    value = event[name.removesuffix("Raw")]
    if value is None or name in ("instrumentId", "tradingDay", "side", "tradeId"):
        return value
    return float(Decimal(value).scaleb(-decimals[f"{name}Decimals"])) if name in ("price", "quantity") else int(value)


AMOUNTS = ["price", "priceRaw", "quantity", "quantityRaw"]
LEVEL = ["side", *AMOUNTS, "orders"]
EVERY = ["instrumentId", "tradingDay", "sequence", "eventTime", "receiveTime"]
TOPICS = {
    "md.orders": ["orderId", "previousOrderId", *AMOUNTS],
    "md.trades": ["tradeId", "originalEventTime", *AMOUNTS],
    "md.depth": ["levels"],
}

counts = {}
for topic in sorted(name.removesuffix(".jsonl") for name in os.listdir(directory) if name.count(".") == 2 and name.endswith(".jsonl")):
    with open(f"{directory}/{topic}.jsonl") as lines:
        events = [json.loads(line) for line in lines]
    columns = EVERY + TOPICS.get(topic, [])
    for library in libraries:
        for name, values in zip(columns, globals()[f"with_{library}"](f"{directory}/{topic}", columns), strict=True):
            for offset, (event, value) in enumerate(zip(events, values, strict=True)):
                value = str(value) if name == "tradingDay" else value
                assert value == wanted(event, name, event), f"{library}, {topic}, offset {offset}: {name} is {value!r} in {event}"
    counts[topic] = len(events)
print(json.dumps(counts))
