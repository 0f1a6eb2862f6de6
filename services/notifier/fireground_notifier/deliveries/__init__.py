"""Messages on their way to recipients: queued with their events, sent under a lease, and logged."""
