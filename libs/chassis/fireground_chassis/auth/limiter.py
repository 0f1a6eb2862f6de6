"""A rate limit for each key, within one process."""

import time

from fireground_contracts.problems import RateLimited


class RateLimiter:
    """A token bucket for each key, which holds one second's worth of requests."""

    def __init__(self, per_second: float) -> None:
        self.per_second = per_second
        self._buckets: dict[str, tuple[float, float]] = {}

    def admit(self, key: str) -> None:
        if not self.per_second:
            return
        now, full = time.monotonic(), max(self.per_second, 1)
        tokens, at = self._buckets.get(key, (full, now))
        tokens = min(tokens + (now - at) * self.per_second, full)
        if tokens < 1:
            raise RateLimited(f"this key may make {self.per_second:g} requests a second; send reports in lists")
        self._buckets[key] = (tokens - 1, now)
