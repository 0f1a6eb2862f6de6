"""Reads YAML that people wrote, within limits, and keeps the line of every value for errors and warnings."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from .model_errors import Place, explain
from .text import decode

M = TypeVar("M", bound=BaseModel)
MAX_BYTES, MAX_VALUES, MAX_DEPTH = 1 << 20, 200_000, 20
MAX_NOTICES = 100
_FAULT = re.compile(r"(.*?):(?:(\d+):)? (?:(\S+): )?(.*)")
_LINE_END = re.compile("\r\n|[\n\r\x85\u2028\u2029]")
_CUT_AT_NUMBER, _CUT_AT_WORD = re.compile(r" # ?\d"), re.compile(r" #\S")
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


class SourceError(ValueError):
    """A file is wrong. Each line of the message is `file:line: cause`."""

    @property
    def faults(self) -> list["Notice"]:
        """Split the message into its faults again, for a client that shows each beside its line."""
        lines = (_FAULT.fullmatch(line) for line in str(self).splitlines())
        return [Notice(one[1], int(one[2] or 1), one[3] or "", one[4]) for one in lines if one]


class Notice(NamedTuple):
    """A remark on one value of a file. It prints as a warning: the file may not say what its writer meant."""

    file: str
    line: int
    place: str
    """The path to the value, such as `rules.par.due`."""
    message: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: warning: {self.place + ': ' if self.place else ''}{self.message}"


class Source:
    """One YAML file. `data` is its content, and `notices` are the places where YAML may have cut or bent the text."""

    def __init__(self, name: str, raw: bytes) -> None:
        self.name = name
        self._lines: dict[Place, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = 0
        self.notices: list[Notice] = []
        self.blanks: list[Place] = []
        """The names that have nothing after their colon, which YAML reads as null."""
        self._unused_anchors: dict[str, Place] = {}
        if len(raw) > MAX_BYTES:
            raise SourceError(f"{name}: is larger than 1 MiB")
        try:
            # Text that was copied from a web page has no-break spaces, which YAML does not take for spaces.
            text = decode(raw).replace("\u00a0", " ")
            self._text = _LINE_END.split(text)
            events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            self.data = self._document(events)
            for anchor, place in self._unused_anchors.items():
                self._warn(place, f"YAML drops &{anchor} as a label; if it is part of the text, put the text in quotes")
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
        _, line, path, _ = self.notice(place, cause)
        return SourceError(f"{self.name}:{line}: {path + ': ' if path else ''}{cause}")

    def holds(self, place: Sequence[str | int]) -> bool:
        return tuple(place) in self._lines

    def notice(self, place: Sequence[str | int], message: str) -> Notice:
        """Point to the line of `place`, or of the nearest thing around it that this file holds."""
        found: Place = ()
        for part in place:
            if (*found, part) in self._lines:
                found = (*found, part)
        return Notice(self.name, self._lines.get(found, 1), ".".join(str(part) for part in found), message)

    def validate(self, model: type[M], data: Any) -> M:
        try:
            return model.model_validate(data)
        except ValidationError as error:
            faults = [str(self.error(*explain(fault, model))) for fault in error.errors()]
            raise SourceError("\n".join(list(dict.fromkeys(faults))[:20])) from None

    def _document(self, events: Iterator[yaml.Event]) -> dict[str, Any]:
        content = (yaml.NodeEvent, yaml.StreamEndEvent)
        first = next(event for event in events if isinstance(event, content))
        data = self._value(first, events, ()) if isinstance(first, yaml.NodeEvent) else None
        if not isinstance(data, dict):
            raise SourceError(f"{self.name}:1: should hold names and values, such as `title: ...`")
        if second := next((e for e in events if isinstance(e, yaml.NodeEvent) and getattr(e, "value", True)), None):
            raise self._error_at(second, "holds a second document; keep one to a file")
        return data

    def _value(self, event: yaml.Event, events: Iterator[yaml.Event], place: Place) -> Any:
        before = self._size
        if len(place) > MAX_DEPTH:
            raise self._error_at(event, "is nested too deeply")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error_at(event, f"*{event.anchor} refers to nothing above it")
            value, size = self._anchors[event.anchor]
            self._unused_anchors.pop(event.anchor, None)
        elif isinstance(event, yaml.ScalarEvent):
            value, size = event.value if event.style else _plain(event.value), 1 + len(event.value) // 50
            self._check_text(event, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            value, size = [], 1
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                self._lines[(*place, len(value))] = _line(item)
                value.append(self._value(item, events, (*place, len(value))))
        else:
            value, size = self._mapping(events, place, bool(getattr(event, "flow_style", False))), 1
        self._size += size
        if self._size > MAX_VALUES:
            raise self._error_at(event, f"grows past {MAX_VALUES:,} values once its aliases are filled in")
        if (anchor := getattr(event, "anchor", None)) and not isinstance(event, yaml.AliasEvent):
            self._anchors[anchor] = (value, self._size - before)
        return value

    def _mapping(self, events: Iterator[yaml.Event], place: Place, in_braces: bool) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(key := next(events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self._error_at(key, "a name should be plain text; put text that starts with { or [ in quotes")
            if key.value in mapping:
                raise self._error_at(
                    key, f"{key.value} is given twice; the first is on line {self._lines[*place, key.value]}"
                )
            self._lines[(*place, key.value)] = _line(key)
            if in_braces and mapping and not self._rest_of_line(key).lstrip().startswith(":"):
                before = next(reversed(mapping))
                self._warn(
                    (*place, before), f"the comma cuts the text before {key.value[:40]!r}; put the text in quotes"
                )
            mapping[key.value] = self._value(next(events), events, (*place, key.value))
        return {**mapping.pop("<<"), **mapping} if isinstance(mapping.get("<<"), dict) else mapping

    def _check_text(self, event: yaml.ScalarEvent, place: Place) -> None:
        """Warn where YAML reads text differently from how a person would."""
        text = event.value
        if event.tag and not event.tag.startswith("tag:yaml.org"):
            self._warn(place, f"YAML drops {event.tag[:40]} as a tag; put the text in quotes")
        if event.style:
            return
        if event.anchor and text:
            self._unused_anchors[event.anchor] = place
        rest = self._rest_of_line(event)
        if (_CUT_AT_NUMBER.match(rest) and not text[:1].isdigit()) or (" " in text and _CUT_AT_WORD.match(rest)):
            self._warn(place, f"the # starts a comment, and cuts the text to {text[-60:]!r}; put the text in quotes")
        elif not text:
            self.blanks.append(place)
        elif text[0] in "“‘„" and text[-1] in "”’“":
            self._warn(place, 'the curly quotes would become part of the text; use straight ones (")')
        elif text == "Null":
            self._warn(place, "YAML reads Null as nothing; if it is a name, put it in quotes")

    def _rest_of_line(self, event: yaml.Event) -> str:
        end = event.end_mark
        return "".join(self._text[end.line : end.line + 1])[end.column : end.column + 80] if end else ""

    def _warn(self, place: Place, message: str) -> None:
        if len(self.notices) < MAX_NOTICES:
            self.notices.append(self.notice(place, message))

    def _error_at(self, event: yaml.Event, cause: str) -> SourceError:
        return SourceError(f"{self.name}:{_line(event)}: {cause}")


def _line(event: yaml.Event) -> int:
    return int(event.start_mark.line) + 1 if event.start_mark else 1


def _plain(text: str) -> Any:
    """Read unquoted text. It is a number only if it reads back the same, so that unit 0101 stays as it was typed."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if re.fullmatch(r"0|-?[1-9]\d{0,14}", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?\d{1,15}\.\d{1,17}", text) and repr(float(text)) == text else text
