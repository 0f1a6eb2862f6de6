"""Publishes journals to Kafka's topics, and consumes those topics."""
