"""Runs services in a process. This is the only place that puts them together."""
