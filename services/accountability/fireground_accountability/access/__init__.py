"""Getting a key without an admin handing one over: signing in as a person, and pairing a tablet."""
