"""The routes that take reports, and how a mayday finds its incident."""
