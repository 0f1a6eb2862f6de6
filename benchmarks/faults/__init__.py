"""`make faults`: break a cluster under load, then audit it."""
