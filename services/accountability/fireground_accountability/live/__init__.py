"""Reads the journal for the feed and its live streams."""
