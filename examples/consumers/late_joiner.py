import json
import os
import sys
import time
from decimal import Decimal

import redis
from confluent_kafka import Consumer, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

INSTRUMENT = sys.argv[1] if len(sys.argv) > 1 else "optiq:1000001"
EMM = int(sys.argv[2]) if len(sys.argv) > 2 else 1
PREFIX = os.getenv("PREFIX", "md")
if ":" not in INSTRUMENT:
    sys.exit(f"Give an instrument id, such as optiq:1000001. To find it, run: tickbridge book {INSTRUMENT}")

cache = redis.Redis.from_url(os.getenv("REDIS", "redis://127.0.0.1:6379"), socket_timeout=2)
registry = SchemaRegistryClient({"url": os.getenv("REGISTRY", "http://127.0.0.1:8081/apis/ccompat/v6")})
deserialize = AvroDeserializer(registry)
consumer = Consumer(
    {
        "bootstrap.servers": os.getenv("KAFKA", "127.0.0.1:9092"),
        "group.id": "late-joiner",  # required, but never joined
        "isolation.level": "read_committed",
        "enable.auto.commit": False,
        "auto.offset.reset": "error",
    }
)


def trusted(kind):
    """The `book` or `top` value, if it is right. `alive` vouches only for what is read after it."""
    top = json.loads(cache.get(f"{PREFIX}:top:{{{INSTRUMENT}}}:{EMM}") or "null")
    alive = top and cache.exists(f"{PREFIX}:alive:{top['channel']}")
    value = top and json.loads(cache.get(f"{PREFIX}:{kind}:{{{INSTRUMENT}}}:{EMM}") or "null")
    if not value or value["state"] != "LIVE" or value["channel"] != top["channel"]:
        return None
    closed_today = value["closed"] and value["tradingDay"] >= time.strftime("%Y-%m-%d", time.gmtime())
    return value if alive or closed_today else None


def event_of(record):
    """A record's event, if it is of our book. The partition carries other books too."""
    if record.key() != INSTRUMENT.encode():
        return None
    event = deserialize(record.value(), SerializationContext(record.topic(), MessageField.VALUE))
    return event if event["emm"] == EMM and event["book"] == "MAIN" else None


def seek(book):
    """Goes to the book's position. Offsets start again in a new topic, so the record there must be the book's."""
    position = book["position"]
    consumer.assign([TopicPartition(position["topic"], position["partition"], int(position["offset"]))])
    record = consumer.poll(5)
    if record is None or record.error() or record.offset() != int(position["offset"]):
        return False
    event = event_of(record)
    return event and all(str(event[f]) == str(book[f]) for f in ("tradingDay", "channel", "epoch", "marketSequence"))


def follow():
    """Yields the last event's heading and the levels, for as long as the book is sure to be right."""
    book = trusted("book")
    if not book or not seek(book):
        return
    levels = {
        (side, None if level["price"] is None else int(level["price"])): int(level["quantity"])
        for side, key in (("BID", "bids"), ("ASK", "asks"))
        for level in book[key]
    }
    reached = goal = int(book["position"]["offset"])
    heading, check_at = book, 0
    while True:
        # Silence may be a quiet book, a dead publisher or a stalled partition. Redis tells them apart.
        if time.monotonic() > check_at:
            top = trusted("top")
            if not top or reached < goal:
                return
            goal, check_at = int(top["position"]["offset"]), time.monotonic() + 1
        if heading:
            yield heading, levels
        record, heading = consumer.poll(0.1), None
        if record is None:
            continue
        if record.error():
            return
        reached, heading = record.offset(), event_of(record)
        if heading is None:
            continue
        if heading["action"] == "STALE":
            return
        if heading["action"] == "IMAGE":
            levels.clear()
        for level in heading["levels"]:
            levels[level["side"], level["price"]] = level["quantity"]
            if level["quantity"] == 0:
                del levels[level["side"], level["price"]]


def decimal(value, decimals):
    return None if value is None else f"{Decimal(value).scaleb(-(decimals or 0)):f}"


def ladder(heading, levels, side, sign):
    """Best first. A price of None is the level of market orders."""
    prices = sorted((p for s, p in levels if s == side), key=lambda p: (p is not None, sign * (p or 0)))
    price_decimals, quantity_decimals = heading["priceDecimals"], heading["quantityDecimals"]
    return [[decimal(p, price_decimals), decimal(levels[side, p], quantity_decimals)] for p in prices]


while True:
    try:
        for heading, levels in follow():
            sequence = heading["marketSequence"]
            line = {"state": "LIVE", "marketSequence": None if sequence is None else str(sequence)}
            line.update(bids=ladder(heading, levels, "BID", -1), asks=ladder(heading, levels, "ASK", 1))
            print(json.dumps(line), flush=True)
    except redis.RedisError as error:
        print(error, file=sys.stderr)
    print(json.dumps({"state": "STALE"}), flush=True)
    time.sleep(1)
