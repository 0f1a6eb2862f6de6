"""What Prometheus reads at /metrics."""

from prometheus_client import Counter, Gauge

RECORDED = Counter("fireground_events_recorded", "Events that this process wrote.", ["service"])
CONSUMED = Counter("fireground_events_consumed", "Other services' events taken in.", ["service", "via"])
UNREADABLE = Counter("fireground_unreadable_records", "Records that were skipped.", ["service"])
FAULTS = Counter("fireground_faults", "Unexpected errors.", ["service", "where"])
RELAY_LAG = Gauge("fireground_relay_lag_seconds", "Age of the oldest event not yet in Kafka.", ["service"])
RELAY_BACKLOG = Gauge("fireground_relay_lag_events", "Journal entries that the relay has not passed.", ["service"])
CONSUMER_LAG = Gauge("fireground_consumer_lag_seconds", "Age of the oldest event not consumed.", ["service", "source"])
TIMER_LATENESS = Gauge("fireground_timer_lateness_seconds", "How long a due timer has waited.", ["service"])
STALLED = Gauge("fireground_loop_stalled", "1 while a background loop makes no progress.", ["service", "loop", "vital"])
CANNOT_RECORD = Gauge("fireground_cannot_record", "1 from a failed write until a probe write succeeds.", ["service"])
UNAVAILABLE = Counter("fireground_unavailable", "Requests that were answered 503, other than health checks.")
TROUBLES = Gauge("fireground_troubles", "The region's troubles of each kind that this process knows of.", ["kind"])
KAFKA_FAILING = Gauge("fireground_kafka_failing", "1 while a relay or a consumer fails.", ["service", "client"])
TOPIC_WARNINGS = Gauge("fireground_topic_warnings", "Settings of the topics that could lose events or stop the relay.")
CLOCK_AHEAD = Gauge("fireground_clock_ahead_seconds", "How far this host's clock is ahead of Postgres's.")
DELIVERIES = Counter("fireground_deliveries", "Attempts to deliver.", ["service", "result"])
