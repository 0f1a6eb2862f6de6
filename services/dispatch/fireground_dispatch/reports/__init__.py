"""The routes that take dispatch's reports."""
