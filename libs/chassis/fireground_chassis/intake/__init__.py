"""The way of a report: `routes` reads the request, then come `parse`, `submit` and `respond`."""
