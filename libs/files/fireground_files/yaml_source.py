"""YAML that people wrote, read with its line numbers and within limits."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from fireground_contracts.names import suggestion

from .text import decode

M = TypeVar("M", bound=BaseModel)
Place = tuple[str | int, ...]
MAX_BYTES, MAX_VALUES, MAX_DEPTH = 1 << 20, 200_000, 20
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


class SourceError(ValueError):
    """A file is wrong. Each line of the message is `file:line: cause`."""


class Source:
    def __init__(self, name: str, raw: bytes) -> None:
        self.name = name
        self._lines: dict[Place, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = 0
        if len(raw) > MAX_BYTES:
            raise SourceError(f"{name}: is larger than 1 MiB")
        try:
            # Text that was copied from a web page has no-break spaces, which YAML does not take for spaces.
            text = decode(raw).replace("\u00a0", " ")
            events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            self.data = self._document(events)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            has_tab = "".join(text.split("\n")[line - 1 : line]).lstrip(" ").startswith("\t")
            cause = "indent with spaces, not tabs" if has_tab else f"{error.problem} {error.context or ''}".strip()
            raise SourceError(f"{name}:{line}: is not YAML: {cause}") from None
        except SourceError:
            raise
        except (yaml.YAMLError, ValueError) as error:
            raise SourceError(f"{name}: cannot be read as text: {str(error).splitlines()[0]}") from None

    @classmethod
    def read(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                return cls(str(path), file.read(MAX_BYTES + 1))
        except OSError as error:
            raise SourceError(f"{path}: {error.strerror}") from None

    def error(self, place: Sequence[str | int], cause: str) -> SourceError:
        """Blame the line of `place`, or of the nearest thing around it that this file holds."""
        found: Place = ()
        for part in place:
            if (*found, part) in self._lines:
                found = (*found, part)
        path = ".".join(str(part) for part in found)
        return SourceError(f"{self.name}:{self._lines.get(found, 1)}: {path + ': ' if path else ''}{cause}")

    def validate(self, model: type[M], data: Any) -> M:
        try:
            return model.model_validate(data)
        except ValidationError as error:
            faults = [str(self.error(*_explain(fault, model))) for fault in error.errors()]
            raise SourceError("\n".join(list(dict.fromkeys(faults))[:20])) from None

    def _document(self, events: Iterator[yaml.Event]) -> dict[str, Any]:
        content = (yaml.NodeEvent, yaml.StreamEndEvent)
        first = next(event for event in events if isinstance(event, content))
        data = self._value(first, events, ()) if isinstance(first, yaml.NodeEvent) else None
        if not isinstance(data, dict):
            raise SourceError(f"{self.name}:1: should hold names and values, such as `title: ...`")
        if second := next((e for e in events if isinstance(e, yaml.NodeEvent) and getattr(e, "value", True)), None):
            raise self._at(second, "holds a second document; keep one to a file")
        return data

    def _value(self, event: yaml.Event, events: Iterator[yaml.Event], place: Place) -> Any:
        before = self._size
        if len(place) > MAX_DEPTH:
            raise self._at(event, "is nested too deeply")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._at(event, f"*{event.anchor} refers to nothing above it")
            value, size = self._anchors[event.anchor]
        elif isinstance(event, yaml.ScalarEvent):
            value, size = event.value if event.style else _plain(event.value), 1 + len(event.value) // 50
        elif isinstance(event, yaml.SequenceStartEvent):
            value, size = [], 1
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                self._lines[(*place, len(value))] = _line(item)
                value.append(self._value(item, events, (*place, len(value))))
        else:
            value, size = self._mapping(events, place), 1
        self._size += size
        if self._size > MAX_VALUES:
            raise self._at(event, f"grows past {MAX_VALUES:,} values once its aliases are filled in")
        if (anchor := getattr(event, "anchor", None)) and not isinstance(event, yaml.AliasEvent):
            self._anchors[anchor] = (value, self._size - before)
        return value

    def _mapping(self, events: Iterator[yaml.Event], place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(key := next(events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self._at(key, "a name should be plain text; put text that starts with { or [ in quotes")
            if key.value in mapping:
                raise self._at(
                    key, f"{key.value} is given twice; the first is on line {self._lines[*place, key.value]}"
                )
            self._lines[(*place, key.value)] = _line(key)
            mapping[key.value] = self._value(next(events), events, (*place, key.value))
        return {**mapping.pop("<<"), **mapping} if isinstance(mapping.get("<<"), dict) else mapping

    def _at(self, event: yaml.Event, cause: str) -> SourceError:
        return SourceError(f"{self.name}:{_line(event)}: {cause}")


def _line(event: yaml.Event) -> int:
    return int(event.start_mark.line) + 1 if event.start_mark else 1


def _plain(text: str) -> Any:
    """A number only if it reads back the same, so that unit 0101 and section 6.10 stay as they were typed."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if re.fullmatch(r"0|-?[1-9]\d{0,14}", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?\d{1,15}\.\d{1,17}", text) and repr(float(text)) == text else text


class WrongAt(ValueError):
    """Raised by a model's validator to blame one of its parts."""

    def __init__(self, cause: str, *place: str | int) -> None:
        super().__init__(cause)
        self.place = place


def _explain(fault: Any, model: type[BaseModel]) -> tuple[Place, str]:
    place, context = fault["loc"], fault.get("ctx", {})
    if isinstance(context.get("error"), WrongAt):
        return (*place, *context["error"].place), str(context["error"])
    if fault["type"] == "extra_forbidden":
        return place, "no such name" + suggestion(place[-1], _names_at(model, place[:-1]))
    if fault["type"] == "missing":
        return place, f"{place[-1]} is missing"
    if fault["type"] == "literal_error":
        choices = re.findall(r"'(\w+)'", context["expected"])
        return place, f"should be {context['expected']}{suggestion(fault['input'], choices)}"
    if fault["type"] == "model_type":
        return place, "should hold names and values"
    return place, fault["msg"].removeprefix("Value error, ").removeprefix("Input ")


def _names_at(model: type[BaseModel], place: Place) -> list[str]:
    for part in place:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if part in fields:
            model = _model_in(fields[str(part)].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if not get_args(annotation):
        return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_model_in, get_args(annotation))), None)
