"""Adds up one team's entries in usage.ledger, with Confluent's stock deserializer.

python read_ledger.py data/connection.json acme
"""

import json
import sys
from collections import defaultdict
from decimal import Decimal, getcontext
from pathlib import Path

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

TOPIC = "usage.ledger"


def main(connection_file: str, team: str) -> None:
    connection = json.loads(Path(connection_file).read_text())
    registry = SchemaRegistryClient(
        {
            "url": connection["schemaRegistry"],
            "basic.auth.user.info": f"tallygate:{connection['adminKey']}",
        }
    )
    deserialize = AvroDeserializer(registry)
    consumer = Consumer(
        {
            "bootstrap.servers": connection["kafka"],
            "group.id": "ledger-example",
            # The ledger is written in transactions: aborted entries must not be counted.
            "isolation.level": "read_committed",
            "enable.auto.commit": False,
            "enable.partition.eof": True,
        }
    )
    unread = set(consumer.list_topics(TOPIC, timeout=30).topics[TOPIC].partitions)
    consumer.assign([TopicPartition(TOPIC, number, OFFSET_BEGINNING) for number in unread])

    getcontext().prec = 60  # The default of 28 digits would round large amounts.
    totals: defaultdict[str, Decimal] = defaultdict(Decimal)
    while unread:
        message = consumer.poll(30)
        if message is None:
            raise TimeoutError("Kafka did not answer")
        if error := message.error():
            if error.code() != KafkaError._PARTITION_EOF:
                raise KafkaException(error)
            unread -= {message.partition()}
            continue
        entry = deserialize(message.value(), SerializationContext(TOPIC, MessageField.VALUE))
        if isinstance(entry, dict) and entry["team"] == team:
            for metric, amount in entry["quantities"].items():
                totals[metric] += Decimal(amount)
    consumer.close()
    for metric, total in sorted(totals.items()):
        print(f"{metric} {total:f}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
