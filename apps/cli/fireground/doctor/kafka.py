"""Checks Kafka's topics, and that the relays keep up."""

import asyncio
from collections.abc import AsyncIterator

from kafka.errors import KafkaError

from fireground_contracts.names import SERVICE_NAMES
from fireground_eventlog.kafka.failures import cause_of
from fireground_eventlog.kafka.topic_check import inspect_topics
from fireground_eventlog.kafka.topics import Topics
from fireground_eventlog.postgres.database import Database
from fireground_runtime.settings import Settings

from .findings import Finding


async def check_kafka(database: Database, settings: Settings) -> AsyncIterator[Finding]:
    if not settings.kafka_brokers:
        yield Finding("ok", "Kafka", "not checked, because FIREGROUND_KAFKA_BROKERS is not set")
        return
    try:
        report = await asyncio.to_thread(inspect_topics, Topics(settings))
    except (KafkaError, OSError) as error:
        yield Finding("problem", "Kafka", "it cannot be reached", cause_of(error))
        return
    for warning in report.warnings:
        yield Finding("problem", "topics", warning.problem, warning.mend)
    if not report.warnings:
        yield Finding("ok", "topics", "they keep every event, and take the largest")
    if report.brokers < 3:
        yield Finding("warning", "Kafka", f"brokers running: {report.brokers}", "run three, so that one can be lost")
    for service in SERVICE_NAMES:
        for (waiting_since,) in await database.rows(
            f"""SELECT stored_at FROM {service}.journal WHERE stored_at < now() - interval '30 s'
                AND position = (SELECT position + 1 FROM {service}.cursors WHERE reader = 'relay')"""
        ):
            text = f"{service} has published nothing since {waiting_since:%Y-%m-%d %H:%M} UTC"
            yield Finding("problem", "relay", text, "look for 'cannot relay to Kafka' in its log")
