"""Runs a profile's rules on events, and keeps the tasks, timers and alerts that result. There is no I/O here."""
