"""What every service runs on: journal, relay, consumer, timers, keys and HTTP."""
