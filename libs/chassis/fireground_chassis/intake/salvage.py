"""Reads a call for help in whatever shape it comes. What fits no field is kept under `unparsed`."""

import json
import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from fireground_contracts.models import is_blank
from fireground_contracts.names import identifier
from fireground_contracts.reports import Distress
from fireground_contracts.subjects.maydays import MaydayCall

from ..http.validation import validate

M = TypeVar("M", bound=BaseModel)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
UNPARSED_LIMIT = 100_000
TEXT_LIMIT = 10_000
_NOT_WORDS = {"id", "occurred_at", "incident", "type", "unparsed"}


def with_plain_names(data: dict[Any, Any], known: Collection[str]) -> dict[Any, Any]:
    """Rename the fields that differ from a known one only in case or separators, such as `AirPSI`."""
    plain = {name.replace("_", ""): name for name in known}
    renamed: dict[Any, Any] = {}
    for name, value in data.items():
        meant = plain.get(re.sub(r"[\s_-]", "", str(name).lower()), name)
        renamed[name if meant in renamed or (meant != name and meant in data) else meant] = value
    return renamed


def salvage_call(envelope: type[M], model: type[Distress], data: Any, outside: dict[str, Any]) -> tuple[M, Distress]:
    unparsed: dict[Any, Any] = {}
    if not isinstance(data, dict):
        unparsed["data"], data = data, {}
    known = [*model.model_fields, *envelope.model_fields]
    data, outside = with_plain_names(data, known), with_plain_names(outside, known)
    # A field on the wrong side of `data` still says who is in trouble, or when.
    data |= {name: outside.pop(name) for name in list(outside) if name in model.model_fields and name not in data}
    outside |= {name: data.pop(name) for name in envelope.model_fields if name in data and is_blank(outside.get(name))}
    if "unparsed" in data:
        unparsed["unparsed"] = data.pop("unparsed")
    around = _salvage(envelope, outside, unparsed)
    report = _salvage(model, data, unparsed)
    if model.essential & unparsed.keys() and not report.is_a_call:
        validate(model, {name: data[name] for name in model.essential & data.keys()})
    if isinstance(report, MaydayCall):
        if isinstance(members := unparsed.get("members"), list):
            report.members = [name for name in map(_id_or_none, members[:200]) if name]
        lost = {
            name: value for name, value in unparsed.items() if name not in _NOT_WORDS and not vars(report).get(name)
        }
        words = "; ".join(filter(None, [report.text, *_words(storable(lost))]))
        report.text = words[:TEXT_LIMIT] or None
    report.unparsed = _bounded(unparsed)
    return around, report


def _words(value: Any, name: str = "") -> Iterator[str]:
    """Yield what a person could read in a value that fitted no field, such as `cause: floor gave way`."""
    if isinstance(value, dict):
        for inner, item in value.items():
            yield from _words(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from _words(item, name)
    elif not is_blank(value):
        yield str(value) if name in ("", "data", "text") else f"{name}: {value}"


def _salvage(model: type[M], data: dict[Any, Any], unparsed: dict[Any, Any]) -> M:
    with suppress(ValidationError):
        return model.model_validate(data)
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
        return identifier(value.get("id") if isinstance(value, dict) else value)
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
