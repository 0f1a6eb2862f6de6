"""Reports, events and names: what clients and all three services share."""
