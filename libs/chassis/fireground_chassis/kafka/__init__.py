"""The topics: relaying to them, consuming them, and restoring from them."""
