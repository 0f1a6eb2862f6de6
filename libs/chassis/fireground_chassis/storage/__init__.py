"""Postgres: the journals, their one writer, and the projections that are made from them."""
