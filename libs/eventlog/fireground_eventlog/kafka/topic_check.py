"""Checks the topics' settings. A Kafka administrator may have made them, with defaults that delete events."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import NamedTuple

from kafka.admin import ConfigResource
from kafka.errors import KafkaError

from fireground_runtime import metrics
from fireground_runtime.logs import log

from .threads import OwnThread
from .topics import MAX_RECORD_BYTES, Topics

HEADERS_BYTES = 4096


class TopicWarning(NamedTuple):
    problem: str
    mend: str


class TopicReport(NamedTuple):
    warnings: list[TopicWarning]
    brokers: int
    max_directory_event: int
    """The size in bytes of the largest roster or profile that the topic for them takes."""


def inspect_topics(topics: Topics) -> TopicReport:
    """Ask Kafka about both topics. This blocks, and raises KafkaError if Kafka is away."""
    names, warnings, largest = [topics.events, topics.agencies], [], MAX_RECORD_BYTES
    with closing(topics.admin()) as admin:
        brokers, existing = len(admin.describe_cluster()["brokers"]), admin.list_topics()
        for name in names:
            if name not in existing:
                warnings.append(TopicWarning(f"there is no topic {name}", "start a service, or make the topic"))
                continue
            described = admin.describe_configs([ConfigResource("topic", name)], config_filter="all")["topic"][name]
            settings = {key: str(config["value"]) for key, config in described.items()}
            copies = min(len(one["replica_nodes"]) for one in admin.describe_topics([name])[0]["partitions"])
            warnings += _warnings(name, settings, copies, brokers)
            if name == topics.agencies:
                largest = min(largest, int(settings["max.message.bytes"]))
    return TopicReport(warnings, brokers, largest - HEADERS_BYTES)


def _warnings(topic: str, settings: dict[str, str], copies: int, brokers: int) -> Iterator[TopicWarning]:
    def warning(key: str, harm: str, wanted: object) -> TopicWarning:
        command = f"kafka-configs.sh --bootstrap-server BROKER --alter --topic {topic} --add-config {key}={wanted}"
        return TopicWarning(f"{topic} has {key}={settings[key]}, so {harm}", command)

    for key in ("retention.ms", "retention.bytes"):
        if settings[key] != "-1":
            yield warning(key, "Kafka deletes old events and cannot restore them", -1)
    if "compact" in settings["cleanup.policy"]:
        yield warning("cleanup.policy", "Kafka keeps only each incident's last event", "delete")
    if int(settings["max.message.bytes"]) < MAX_RECORD_BYTES:
        yield warning("max.message.bytes", "a large roster or profile does not fit", MAX_RECORD_BYTES)
    if copies > 1 and int(settings["min.insync.replicas"]) >= copies:
        yield warning("min.insync.replicas", "the loss of one broker stops the relay", copies - 1)
    if copies < min(brokers, 3):
        yield TopicWarning(
            f"{topic} has {copies} of each record on {brokers} brokers",
            f"raise its replication to {min(brokers, 3)} with kafka-reassign-partitions.sh",
        )


class TopicWatch:
    """Logs each warning when it first appears, and passes on the size limit."""

    def __init__(self, topics: Topics, on_limit: Callable[[int], None]) -> None:
        self._topics, self._on_limit = topics, on_limit
        self._thread = OwnThread("topic-check")
        self._logged: list[TopicWarning] = []

    async def check(self) -> None:
        with suppress(KafkaError, OSError):  # The relay logs that Kafka is away.
            await self._thread.run(self._topics.create)
            report = await self._thread.run(lambda: inspect_topics(self._topics))
            for warning in report.warnings:
                if warning not in self._logged:
                    log.warning("a Kafka topic is set up unsafely", **warning._asdict())
            self._logged = report.warnings
            metrics.TOPIC_WARNINGS.set(len(report.warnings))
            self._on_limit(report.max_directory_event)
