"""Turns what a client sent into a report.

A report with an invalid field is refused. A mayday or button press is kept anyway, with such fields under `unparsed`.
"""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Any

import orjson

from fireground_contracts.catalog import REPORTS
from fireground_contracts.fields import Line, Moment, in_utc
from fireground_contracts.models import InputModel, is_blank
from fireground_contracts.names import suggestion
from fireground_contracts.problems import Invalid
from fireground_contracts.reports import Distress, Report
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.maydays import DeclareMayday
from fireground_eventlog.stream import Receipt

from ..http.validation import validate
from .salvage import salvage_call, with_plain_names

OLDEST_NEW_CALL = timedelta(days=1)
"""A call that would open an incident, and is dated longer ago than this, has a wrong clock."""


_CALLS: dict[str, type[Report]] = {
    **dict.fromkeys(("mayday", "maydaydeclared"), DeclareMayday),
    **dict.fromkeys(("emergencybutton", "emergencybuttonpressed"), PressButton),
}
"""Other ways of writing the type of a call for help, by their letters alone."""


class ReportEnvelope(InputModel):
    id: Line | None = None
    occurred_at: Moment | None = None


@dataclass(slots=True)
class ParsedReport:
    report: Report
    id: str | None = None
    occurred_at: datetime | None = None
    digest: str = ""
    """A digest of the content, which tells a retry from another report with the same id."""
    scripted: bool = False
    """A drill's script sent the report, so it must never reach a live incident."""

    @property
    def never_refused(self) -> bool:
        return isinstance(self.report, Distress) and self.report.is_a_call and not self.scripted

    def receipt(self, agency: str) -> Receipt | None:
        return Receipt(f"{agency}/{self.id}", self.digest) if self.id else None

    def as_of(self, now: datetime, local: tzinfo, incident: Any) -> tuple[Report, datetime]:
        """Return the report, with the time at which it happened. That is never later than now.

        A call for help, or an answer to one, that comes from a wrong clock happened now. A call keeps the date that it
        came with under `unparsed`.
        """
        at, report = min(in_utc(self.occurred_at, local, now), now) if self.occurred_at else now, self.report
        if not (self.occurred_at and report.is_urgent and _is_wrong_clock(at, now, incident)):
            return report, at
        if isinstance(report, Distress):
            wrong_date = {"occurred_at": self.occurred_at.isoformat()}
            report = report.model_copy(update={"unparsed": report.unparsed | wrong_date})
        return report, now


def _is_wrong_clock(at: datetime, now: datetime, incident: Any) -> bool:
    """Whether a time is from before its incident opened, and so long ago that a mayday would count as late."""
    if incident.pin is None:
        return now - at > OLDEST_NEW_CALL
    is_late = now - at > incident.profile.timers.late_mayday
    return bool(is_late and at < incident.opened_at and incident.mode != "history")


def model_named(event_type: Any) -> type[Report] | None:
    name = event_type.strip().lower() if isinstance(event_type, str) else ""
    return REPORTS.get(name) or _CALLS.get(re.sub(r"[^a-z]", "", name))


def parse_report(sent: Any) -> ParsedReport:
    """Parse `{id?, type, occurred_at?, data}`."""
    if not isinstance(sent, dict):
        raise Invalid("a report is an object with a type and data")
    model = model_named(sent.get("type"))
    if model is None or issubclass(model, Distress):
        renamed = with_plain_names(sent, ("type", "data"))
        meant = model_named(renamed.get("type"))
        if meant is None or not issubclass(meant, Distress):
            given = sent.get("type")
            raise Invalid(f"type: {str(given)[:80]!r} is not a report{suggestion(given, REPORTS)}", field="type")
        model, sent = meant, renamed
    data = {} if is_blank(sent.get("data")) else sent["data"]
    outside = {name: value for name, value in sent.items() if name not in ("type", "data")}
    report: Report
    if issubclass(model, Distress):
        envelope, report = salvage_call(ReportEnvelope, model, data, outside)
    else:
        envelope, report = validate(ReportEnvelope, outside) if outside else _EMPTY_ENVELOPE, validate(model, data)
    if not envelope.id:
        return ParsedReport(report, None, envelope.occurred_at)
    return ParsedReport(report, envelope.id, envelope.occurred_at, content_digest(report, envelope.occurred_at))


def content_digest(report: Report, occurred_at: datetime | None) -> str:
    """Hash what a report means. Defaults, letter case and the order of its fields make no difference."""
    when = in_utc(occurred_at) if occurred_at and occurred_at.tzinfo else occurred_at
    content = orjson.dumps(
        [report.event_type, when, report.__pydantic_serializer__.to_python(report, exclude_defaults=True)],
        option=orjson.OPT_SORT_KEYS,
    )
    return hashlib.sha256(content).hexdigest()[:32]


_EMPTY_ENVELOPE = ReportEnvelope()
