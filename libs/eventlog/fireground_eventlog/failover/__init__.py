"""Finds the events that Postgres has lost in a failover, and puts them back before anything else is written."""
