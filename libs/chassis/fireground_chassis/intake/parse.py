"""Turns what a client sent into a report.

A report with an invalid field is refused. A mayday or button press is kept anyway, with such fields under `unparsed`.
"""

import hashlib
import json
import math
import re
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import islice
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, ValidationError

from fireground_contracts.catalog import REPORTS
from fireground_contracts.fields import Line, Moment, in_utc
from fireground_contracts.models import InputModel
from fireground_contracts.names import identifier, suggestion
from fireground_contracts.problems import Invalid
from fireground_contracts.reports import Distress, Report
from fireground_eventlog.stream import Receipt

from ..http.validation import validate

M = TypeVar("M", bound=BaseModel)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
UNPARSED_LIMIT = 100_000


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

    def time(self, now: datetime, local: tzinfo) -> datetime:
        """Return when the reported thing happened, which is never later than now."""
        return min(in_utc(self.occurred_at, local), now) if self.occurred_at else now


def parse_report(sent: Any) -> ParsedReport:
    """Parse `{id?, type, occurred_at?, data}`."""
    if not isinstance(sent, dict):
        raise Invalid("a report is an object with a type and data")
    event_type = sent.get("type")
    model = REPORTS.get(event_type.strip().lower()) if isinstance(event_type, str) else None
    if model is None:
        raise Invalid(f"type: {str(event_type)[:80]!r} is not a report{suggestion(event_type, REPORTS)}", field="type")
    data = {} if sent.get("data") is None else sent["data"]
    outside = {name: value for name, value in sent.items() if name not in ("type", "data")}
    report: Report
    if issubclass(model, Distress):
        envelope, report = _salvage_report(model, data, outside)
    else:
        envelope, report = validate(ReportEnvelope, outside) if outside else _EMPTY_ENVELOPE, validate(model, data)
    if not envelope.id:
        return ParsedReport(report, None, envelope.occurred_at)
    return ParsedReport(report, envelope.id, envelope.occurred_at, content_digest(report, envelope.occurred_at))


def content_digest(report: Report, occurred_at: datetime | None) -> str:
    """Hash what a report means. Defaults, letter case and the order of its fields make no difference."""
    when = in_utc(occurred_at) if occurred_at and occurred_at.tzinfo else occurred_at
    content = orjson.dumps(
        [report.event_type, when, report.model_dump(exclude_defaults=True)], option=orjson.OPT_SORT_KEYS
    )
    return hashlib.sha256(content).hexdigest()[:32]


def _salvage_report(model: type[Distress], data: Any, outside: dict[str, Any]) -> tuple[ReportEnvelope, Distress]:
    unparsed: dict[Any, Any] = {}
    if not isinstance(data, dict):
        unparsed["data"], data = data, {}
    # Fields sent beside `data` instead of in it still say who is in trouble.
    misplaced = {name: outside.pop(name) for name in list(outside) if name in model.model_fields and name not in data}
    data = data | misplaced
    if "unparsed" in data:
        unparsed["unparsed"] = data.pop("unparsed")
    envelope = _salvage(ReportEnvelope, outside, unparsed)
    report = _salvage(model, data, unparsed)
    if model.essential & unparsed.keys() and not report.is_a_call:
        validate(model, {name: data[name] for name in model.essential & data.keys()})
    if isinstance(members := unparsed.get("members"), list) and "members" in model.model_fields:
        report = report.model_copy(update={"members": [name for name in map(_id_or_none, members[:200]) if name]})
    report.unparsed = _bounded(unparsed)
    return envelope, report


def _salvage(model: type[M], data: dict[Any, Any], unparsed: dict[Any, Any]) -> M:
    usable = {}
    for name, value in data.items():
        if name in model.model_fields and _parses(model, name, value):
            usable[name] = value
            continue
        unparsed[name] = value
        if name in model.model_fields and isinstance(value, str) and _UNSTORABLE.search(value):
            mended = storable(value)
            if _parses(model, name, mended):
                usable[name] = mended
    return model.model_validate(usable)


def _parses(model: type[BaseModel], name: str, value: Any) -> bool:
    try:
        model.model_validate({name: value})
    except ValidationError:
        return False
    return True


def _id_or_none(value: Any) -> str | None:
    try:
        return identifier(value)
    except ValueError:
        return None


def _bounded(unparsed: dict[Any, Any]) -> dict[str, Any]:
    kept: dict[str, Any] = storable(unparsed)
    text = json.dumps(kept, ensure_ascii=False)
    return kept if len(text) <= UNPARSED_LIMIT else {"cut_short": text[:UNPARSED_LIMIT]}


def storable(value: Any, depth: int = 0) -> Any:
    """Return the nearest value that canonical JSON and Postgres can both hold."""
    if isinstance(value, dict | list) and depth > 8:
        return "(nested too deeply)"
    if isinstance(value, dict):
        return {storable(str(name)): storable(item, depth + 1) for name, item in islice(value.items(), 10_000)}
    if isinstance(value, list):
        return [storable(item, depth + 1) for item in value[:10_000]]
    if value is None or (isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value)):
        return value
    return _UNSTORABLE.sub("\ufffd", str(value))


_EMPTY_ENVELOPE = ReportEnvelope()
