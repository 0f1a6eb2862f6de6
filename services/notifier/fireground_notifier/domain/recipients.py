"""Subscriptions, contacts and coordinators, and which events each hears."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from fnmatch import fnmatchcase
from typing import Literal

from fireground_contracts.catalog import types_matching
from fireground_contracts.events import Event
from fireground_contracts.problems import Invalid

Kind = Literal["subscription", "contact", "coordinator"]
WEBHOOK = "webhook"


@dataclass(frozen=True, kw_only=True)
class Recipient:
    id: str
    agency: str
    kind: Kind
    name: str | None = None
    url: str = field(repr=False)
    via: str
    types: list[str] = field(default_factory=list)
    drills: bool = False
    created_at: datetime
    secret: str | None = field(default=None, repr=False)
    old_secret: str | None = field(default=None, repr=False)
    old_secret_until: datetime | None = None
    order: int = 1
    wait_seconds: int = 0

    def secrets(self, now: datetime) -> list[str]:
        is_changing_over = self.old_secret_until is not None and now < self.old_secret_until
        return [secret for secret in (self.secret, self.old_secret if is_changing_over else None) if secret]

    def wants(self, types: Iterable[str]) -> bool:
        return any(fnmatchcase(named, pattern) for named in types for pattern in self.types)


class Listeners:
    """Every recipient of the region. Patterns are matched once for each agency and event type."""

    def __init__(self, recipients: Iterable[Recipient] = ()) -> None:
        self.by_id = {recipient.id: recipient for recipient in recipients}
        self._of_agency: defaultdict[str, list[Recipient]] = defaultdict(list)
        self._wanting: dict[tuple[str, tuple[str, ...]], list[Recipient]] = {}
        for recipient in self.by_id.values():
            self._of_agency[recipient.agency].append(recipient)

    def hearing(self, event: Event, agency: str) -> list[Recipient]:
        if event.mode == "history" or agency not in self._of_agency:
            return []
        types = event.heard_as
        if (agency, types) not in self._wanting:
            self._wanting[agency, types] = [one for one in self._of_agency[agency] if one.wants(types)]
        return [
            one
            for one in self._wanting[agency, types]
            if one.created_at <= event.recorded_at and (one.drills or event.mode == "live")
        ]


def patterns_of(given: Iterable[str]) -> list[str]:
    """Check a recipient's patterns. They are not expanded, so that they also match later versions' event types."""
    patterns = list(dict.fromkeys(part.strip().lower() for one in given for part in one.split(",")))
    for pattern in patterns:
        if all(named.startswith("notification.") for named in types_matching([pattern])):
            raise Invalid(f"types: {pattern!r} is never sent on; read it from the feed", field="types")
    return patterns
