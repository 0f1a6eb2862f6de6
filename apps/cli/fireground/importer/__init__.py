"""Reads a CAD export into the reports that would have been sent at the time."""
