"""Sends events, one JSON object a line on stdin, to Kafka as Avro.

pip install -r requirements.txt
python produce.py data/connection.json < events.jsonl
"""

import json
import sys
from collections import Counter
from pathlib import Path

from confluent_kafka import KafkaError, Message, Producer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

TOPIC = "usage.events"

# A producer need declare only the fields that it uses. Fractions go as strings, to stay exact.
SCHEMA = {
    "type": "record",
    "name": "dev.tallygate.UsageEvent",
    "fields": [
        {"name": "id", "type": "string"},
        {"name": "team", "type": "string"},
        {"name": "source", "type": "string", "default": ""},
        {"name": "user", "type": ["null", "string"], "default": None},
        {"name": "quantities", "type": {"type": "map", "values": ["long", "string"]}},
        {"name": "dimensions", "type": {"type": "map", "values": "string"}, "default": {}},
    ],
}


def main(connection_file: str) -> int:
    connection = json.loads(Path(connection_file).read_text())
    registry = SchemaRegistryClient(
        {
            "url": connection["schemaRegistry"],
            "basic.auth.user.info": f"tallygate:{connection['adminKey']}",
        }
    )
    serialize = AvroSerializer(
        registry, json.dumps(SCHEMA), conf={"validate.strict.allow.default": True}
    )
    producer = Producer({"bootstrap.servers": connection["kafka"], "enable.idempotence": True})
    stored: Counter[int | None] = Counter()

    def delivered(error: KafkaError | None, message: Message) -> None:
        if error is None:
            stored[message.partition()] += 1
        else:
            print(f"not stored, send it again under the same id: {error}", file=sys.stderr)

    sent = 0
    for sent, line in enumerate(filter(str.strip, sys.stdin), start=1):
        event = json.loads(line, parse_float=str)
        value = serialize(event, SerializationContext(TOPIC, MessageField.VALUE))
        producer.produce(TOPIC, key=event["team"], value=value, on_delivery=delivered)
        if sent % 10_000 == 0:
            producer.flush()
    producer.flush()
    print(f"{stored.total()} stored in partitions {list(stored)}")
    return 0 if stored.total() == sent else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
