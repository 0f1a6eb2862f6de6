"""Stores events in Postgres and delivers them through Kafka. It knows no service and no type of event."""
