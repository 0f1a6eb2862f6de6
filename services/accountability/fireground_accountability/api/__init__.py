"""Accountability's routes."""
