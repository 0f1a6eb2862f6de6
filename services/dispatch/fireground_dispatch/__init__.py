"""Channels, alarms, broadcasts and emergency buttons."""
