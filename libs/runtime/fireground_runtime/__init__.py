"""What any long-running process needs: a clock, settings, logs, metrics and background loops."""
