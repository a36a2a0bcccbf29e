"""Uses OpenMeter's published SDK with nothing changed but its URL and token."""

import json
import sys
from datetime import UTC, datetime
from pathlib import Path

from corehttp.exceptions import HttpResponseError
from openmeter import Client
from openmeter.models import Event

connection = json.loads(Path(sys.argv[1]).read_text())
team = sys.argv[2]
client = Client(endpoint=connection["url"], token=connection["adminKey"])


def at(hour, minute=0):
    return datetime(2026, 3, 1, hour, minute, tzinfo=UTC)


def event(event_id, time, tokens, engine):
    return Event(
        id=event_id,
        source="sdk",
        specversion="1.0",
        type="sdk.prompt",
        subject=team,
        time=time,
        data={"tokens": tokens, "engine": engine},
    )


def ingest():
    first = event("1", at(10, 5), 10, "a")
    client.events.ingest_event(first)
    client.events.ingest_events([event("4", at(11, 30), 20, "a"), first])
    client.events.ingest_events([event("3", at(11), 20, "a")])
    client.events.ingest_events_json(event("2", at(10, 59), "50", "b"))
    try:
        client.events.ingest_event(event("", at(10), 1, "a"))
    except HttpResponseError as error:
        print(f"refused with {error.status_code}: {error.model.detail}")


def rows(meter, **options):
    return client.meters.query_json(
        f"sdk_{meter}", subject=[team], from_parameter=at(0), to=at(23), **options
    ).data


def query():
    for meter in ["sum", "count", "unique_count", "min", "max", "avg", "latest"]:
        (row,) = rows(meter)
        print(f"{meter} {row.value:g}")
    hourly = rows("sum", window_size="HOUR", group_by=["engine"])
    for row in sorted(hourly, key=lambda row: (row.window_start, row.group_by["engine"])):
        print(f"{row.window_start:%Y-%m-%dT%H:%M} {row.group_by['engine']} {row.value:g}")
    (row,) = rows("sum", filter_group_by={"engine": "b"})
    print(f"engine b {row.value:g}")


{"ingest": ingest, "query": query}[sys.argv[3]]()
