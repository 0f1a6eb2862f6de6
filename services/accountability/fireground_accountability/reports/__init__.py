"""The routes that take reports."""
