"""Makes Kafka's topics and clients from the settings. Every call here blocks, so it is made in a thread."""

from contextlib import closing, suppress
from typing import Any

from kafka import KafkaAdminClient, KafkaConsumer
from kafka.errors import TopicAlreadyExistsError

from fireground_contracts.events import is_shared
from fireground_runtime.settings import Settings

from .workarounds import PatientConsumer, Producer, connect

DELIVERY_SECONDS = 4
CONNECT_MILLISECONDS = 4000
MAX_RECORD_BYTES = 8 << 20


class Topics:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.events, self.agencies = f"{settings.kafka_prefix}.events", f"{settings.kafka_prefix}.agencies"

    def of(self, stream: str) -> str:
        return self.events if is_shared(stream) else self.agencies

    def create(self) -> None:
        with closing(self.admin()) as admin:
            existing = admin.list_topics()
            for topic, partitions in ((self.events, self.settings.kafka_partitions), (self.agencies, 1)):
                if topic in existing:
                    continue
                copies = self.settings.kafka_replication or min(3, len(admin.describe_cluster()["brokers"]))
                configs = {
                    "retention.ms": "-1",
                    "retention.bytes": "-1",
                    "cleanup.policy": "delete",
                    "min.insync.replicas": str(max(copies - 1, 1)),
                    "max.message.bytes": str(MAX_RECORD_BYTES),
                    "compression.type": "producer",
                }
                shape = {"num_partitions": partitions, "replication_factor": copies, "configs": configs}
                with suppress(TopicAlreadyExistsError):
                    admin.create_topics({topic: shape}, wait_for_metadata=True)

    def admin(self) -> KafkaAdminClient:
        return connect(KafkaAdminClient, **self._connection())

    def producer(self) -> Producer:
        return connect(
            Producer,
            **self._connection() | {"request_timeout_ms": DELIVERY_SECONDS * 1000 - 1000},
            enable_idempotence=True,
            acks="all",
            delivery_timeout_ms=DELIVERY_SECONDS * 1000,
            max_block_ms=DELIVERY_SECONDS * 1000,
            batch_size=256 << 10,
            max_request_size=64 << 20,
            allow_auto_create_topics=False,
            metrics_enabled=False,
        )

    def consumer(self, group: str | None) -> KafkaConsumer:
        return connect(
            PatientConsumer,
            **self._connection(),
            group_id=group and f"{self.settings.kafka_prefix}.{group}",
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            allow_auto_create_topics=False,
            session_timeout_ms=6000,
            heartbeat_interval_ms=1000,
            metadata_max_age_ms=10_000,
            max_poll_records=2000,
            fetch_max_bytes=8 << 20,
            metrics_enabled=False,
        )

    def _connection(self) -> dict[str, Any]:
        settings = self.settings
        options = {
            "bootstrap_servers": str(settings.kafka_brokers).replace(",", " ").split(),
            "bootstrap_timeout_ms": CONNECT_MILLISECONDS,
            "reconnect_backoff_max_ms": 1000,
            "security_protocol": settings.kafka_security_protocol,
            "ssl_cafile": settings.kafka_ca_file,
            "ssl_certfile": settings.kafka_cert_file,
            "ssl_keyfile": settings.kafka_key_file,
        }
        if settings.kafka_security_protocol.startswith("SASL"):
            options["sasl_mechanism"] = settings.kafka_sasl_mechanism
            options["sasl_plain_username"] = settings.kafka_username
            options["sasl_plain_password"] = settings.kafka_password and settings.kafka_password.get_secret_value()
        return options
