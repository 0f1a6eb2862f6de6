"""What the three services' APIs share: the region's directory, keys, HTTP, and the way of a report into a journal."""
