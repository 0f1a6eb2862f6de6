"""A referral: its windows, and what its coordinator is told."""

from datetime import datetime, timedelta, tzinfo
from typing import Literal

from pydantic import Field

from fireground_contracts.models import OutputModel
from fireground_sop.language.profile import Cisd

from .pages import Words, local
from .support import Person

Priority = Literal["routine", "urgent"]
_REMINDED_EVERY = {"urgent": timedelta(hours=1), "routine": timedelta(hours=4)}


class ReferralSummary(OutputModel):
    id: str
    agency: str
    origin: Literal["recommended", "flagged", "referred"]
    incident: str | None
    priority: Priority
    reasons: list[str]
    opened_at: datetime
    defusing_by: datetime
    debriefing_from: datetime
    debriefing_by: datetime
    handled_at: datetime | None = None
    remind_at: datetime | None
    """When the coordinators are next paged."""


class Referral(ReferralSummary):
    members: list[Person] = Field(default_factory=list)
    """The people whom an officer referred by name. Anyone else is worked out at each read, and never stored."""
    referred_by: str | None = None
    reminders: int = 0

    def next_reminder(self, now: datetime) -> datetime:
        return now + (_REMINDED_EVERY[self.priority] if now < self.defusing_by else timedelta(days=1))

    def words(self, now: datetime, zone: tzinfo) -> Words:
        """Word the coordinator's page. It names no person, unit, place or reason, since others can read a phone."""
        title = f"CISD referral{' still' if self.reminders else ''} waiting ({self.priority})"
        defusing = [f"Offer defusing by {local(self.defusing_by, zone)}."] if now < self.defusing_by else []
        debriefing = f"Offer debriefing from {local(self.debriefing_from, zone)} to {local(self.debriefing_by, zone)}."
        if now > self.debriefing_by:
            debriefing = "Its windows have passed; support can still be offered."
        return Words(title, [*defusing, debriefing, f"Referral {self.id}"])


def windows(cisd: Cisd, since: datetime) -> dict[str, datetime]:
    return {
        "defusing_by": since + cisd.defusing_within,
        "debriefing_from": since + cisd.debriefing_from,
        "debriefing_by": since + cisd.debriefing_by,
    }
