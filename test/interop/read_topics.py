"""Reads topics with Confluent's client alone, and prints each record as a line of JSON.

usage: read_topics.py BROKER REGISTRY_URL PREFIX TOPIC...
"""

import json
import sys
import time

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, TopicPartition, murmur2
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

DEADLINE_SECONDS = 90


def as_json(value, schema, named):
    """Puts a value in the project's JSON form, in which a long is a decimal string and a date is YYYY-MM-DD."""
    if value is None:
        return None
    if isinstance(schema, list):
        (branch,) = [branch for branch in schema if branch != "null"]
        return as_json(value, branch, named)
    if isinstance(schema, str):
        schema = named.get(schema.split(".")[-1], {"type": schema})
    if schema["type"] == "record":
        return {field["name"]: as_json(value[field["name"]], field["type"], named) for field in schema["fields"]}
    if schema["type"] == "array":
        return [as_json(item, schema["items"], named) for item in value]
    if schema.get("logicalType") == "date":
        return value.isoformat()
    return str(value) if schema["type"] == "long" else value


def parse_schema(text):
    """Returns a schema, and its records by name."""
    named = {}

    def note(node):
        if node.get("type") == "record":
            named[node["name"]] = node
        return node

    return json.loads(text, object_hook=note), named


def records(consumer, partitions):
    consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for topic, partition in partitions])
    unread = set(partitions)
    deadline = time.monotonic() + DEADLINE_SECONDS
    while unread:
        if time.monotonic() > deadline:
            sys.exit(f"not read to the end: {sorted(unread)}")
        message = consumer.poll(1)
        if message is None:
            continue
        if not message.error():
            yield message
        elif message.error().code() == KafkaError._PARTITION_EOF:
            unread.discard((message.topic(), message.partition()))
        else:
            raise KafkaException(message.error())


def main(broker, registry_url, prefix, *names):
    registry = SchemaRegistryClient({"url": registry_url})
    deserialize = AvroDeserializer(registry)
    consumer = Consumer(
        {
            "bootstrap.servers": broker,
            "group.id": f"{prefix}-python",
            "isolation.level": "read_committed",
            "enable.auto.commit": False,
            "enable.partition.eof": True,
            "check.crcs": True,
        }
    )
    topics = [f"{prefix}.{name}" for name in names]
    schemas = {topic: parse_schema(registry.get_latest_version(f"{topic}-value").schema.schema_str) for topic in topics}
    cluster = consumer.list_topics(timeout=DEADLINE_SECONDS).topics
    counts = {topic: len(cluster[topic].partitions) for topic in schemas}
    for message in records(consumer, [(topic, n) for topic, count in counts.items() for n in range(count)]):
        topic = message.topic()
        value = deserialize(message.value(), SerializationContext(topic, MessageField.VALUE))
        record = {
            "topic": topic,
            "key": message.key().decode(),
            "partition": message.partition(),
            "partitions": counts[topic],
            "defaultPartition": murmur2(message.key(), counts[topic]),
            "value": as_json(value, *schemas[topic]),
        }
        print(json.dumps(record))
    consumer.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
