"""A CAD export, read into the reports that would have been sent at the time."""
