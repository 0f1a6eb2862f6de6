"""What every route shares: keys, bodies, refusals, and the way of a report into a journal."""
