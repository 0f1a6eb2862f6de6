"""Turn what a client sent into a report: strictly, unless someone may be in trouble."""

import hashlib
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import islice
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, ValidationError

from .chain import Receipt
from .names import Line, Moment, identifier, in_utc, suggestion
from .problems import Invalid
from .reports import REPORTS, Distress, Report
from .shapes import Input

M = TypeVar("M", bound=BaseModel)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
UNPARSED_LIMIT = 100_000


class Envelope(Input):
    id: Line | None = None
    occurred_at: Moment | None = None


@dataclass(slots=True)
class Submission:
    report: Report
    id: str | None = None
    occurred_at: datetime | None = None
    digest: str = ""
    """Of the content, to tell a retry from a reused id."""
    scripted: bool = False
    """Sent by a drill's script, which must never reach a live incident."""

    @property
    def never_refused(self) -> bool:
        return isinstance(self.report, Distress) and self.report.is_a_call and not self.scripted

    def receipt(self, agency: str) -> Receipt | None:
        return Receipt(f"{agency}/{self.id}", self.digest) if self.id else None

    def time(self, now: datetime, local: tzinfo) -> datetime:
        return min(in_utc(self.occurred_at, local), now) if self.occurred_at else now


def read_submission(sent: Any) -> Submission:
    """Read `{id?, type, occurred_at?, data}`."""
    if not isinstance(sent, dict):
        raise Invalid("a report is an object with a type and data")
    named = sent.get("type")
    model = REPORTS.get(named.strip().lower()) if isinstance(named, str) else None
    if model is None:
        raise Invalid(f"type: {str(named)[:80]!r} is not a report{suggestion(named, REPORTS)}", field="type")
    data = {} if sent.get("data") is None else sent["data"]
    outside = {name: value for name, value in sent.items() if name not in ("type", "data")}
    report: Report
    if issubclass(model, Distress):
        envelope, report = _salvage_report(model, data, outside)
    else:
        envelope, report = read(Envelope, outside) if outside else _BARE, read(model, data)
    if not envelope.id:
        return Submission(report, None, envelope.occurred_at)
    return Submission(report, envelope.id, envelope.occurred_at, content_digest(report, envelope.occurred_at))


def content_digest(report: Report, occurred_at: datetime | None) -> str:
    """Of what was meant, not of how it was spelt: defaults, letter case and the order of fields do not count."""
    when = in_utc(occurred_at) if occurred_at and occurred_at.tzinfo else occurred_at
    content = orjson.dumps([report.named, when, report.model_dump(exclude_defaults=True)], option=orjson.OPT_SORT_KEYS)
    return hashlib.sha256(content).hexdigest()[:32]


def read(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise invalid(error.errors(include_url=False), model) from None


def invalid(faults: Sequence[Mapping[str, Any]], model: type[BaseModel] | None = None) -> Invalid:
    places = [".".join(str(part)[:80] for part in fault["loc"]) or "data" for fault in faults[:5]]
    causes = [f"{place}: {_cause(fault, model)}" for place, fault in zip(places, faults, strict=False)]
    return Invalid("; ".join(causes), field=places[0])


def _cause(fault: Mapping[str, Any], model: type[BaseModel] | None) -> str:
    if fault["type"] == "extra_forbidden":
        return "no such field" + suggestion(fault["loc"][-1], model.model_fields if model else ())
    if fault["type"] in ("model_type", "model_attributes_type"):
        return "should be an object"
    return str(fault["msg"]).removeprefix("Value error, ").removeprefix("Input ")


def _salvage_report(model: type[Distress], data: Any, outside: dict[str, Any]) -> tuple[Envelope, Distress]:
    unparsed: dict[Any, Any] = {}
    if not isinstance(data, dict):
        unparsed["data"], data = data, {}
    # Fields sent beside `data` instead of in it still say who is in trouble.
    astray = {name: outside.pop(name) for name in list(outside) if name in model.model_fields and name not in data}
    data = data | astray
    if "unparsed" in data:
        unparsed["unparsed"] = data.pop("unparsed")
    envelope = _salvage(Envelope, outside, unparsed)
    report = _salvage(model, data, unparsed)
    if model.essential & unparsed.keys() and not report.is_a_call:
        read(model, {name: data[name] for name in model.essential & data.keys()})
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
    """The nearest value that canonical JSON and Postgres can both hold."""
    if isinstance(value, dict | list) and depth > 8:
        return "(nested too deeply)"
    if isinstance(value, dict):
        return {storable(str(name)): storable(item, depth + 1) for name, item in islice(value.items(), 10_000)}
    if isinstance(value, list):
        return [storable(item, depth + 1) for item in value[:10_000]]
    if value is None or (isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value)):
        return value
    return _UNSTORABLE.sub("\ufffd", str(value))


_BARE = Envelope()
