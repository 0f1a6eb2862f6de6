"""What the server keeps about the CADs that feed it, outside the journal."""
