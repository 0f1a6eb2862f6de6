"""Compares what clients were told with what was kept. It imports nothing of the product."""
