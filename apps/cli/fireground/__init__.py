"""The command, and the one place that puts the services together."""
