"""The typed envelopes of the API's documentation, made from the reports and facts so that they cannot drift."""

import operator
from datetime import datetime
from functools import cache, reduce
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, RootModel, create_model
from pydantic.json_schema import JsonSchemaMode

from .facts import FACTS
from .names import Mode, Moment
from .patterns import timeline_types
from .problems import Problem
from .reading import Envelope
from .reports import ONLY_FOR_DISPATCH, REPORTS, AboutTask, Report
from .shapes import Shape


class EventEnvelope(Shape):
    id: str
    incident: str
    source: Literal["accountability", "dispatch", "notifier"]
    seq: int
    """From 1 within one source and incident, without gaps."""
    occurred_at: datetime
    recorded_at: datetime
    actor: str
    mode: Mode
    caused_by: str | None
    previous: str | None
    hash: str
    """The SHA-256 of this event's RFC 8785 form without `hash`."""


@cache
def models() -> dict[type[BaseModel], JsonSchemaMode]:
    events = [
        _enveloped(f"{FACTS[named].__name__}Event", EventEnvelope, named, FACTS[named]) for named in timeline_types()
    ]
    event = _root("Event", _one_of(events))
    result = _shape("Result", status=int, events=(list[event], []), problem=(Problem | None, None))  # type: ignore[valid-type]
    served = [
        _shape("Written", events=list[event]),  # type: ignore[valid-type]
        _shape("Results", results=(list[result], []), events=(list[event], [])),  # type: ignore[valid-type]
        _shape("Page", events=list[event], next=str | None, lines=(list[str], [])),  # type: ignore[valid-type]
    ]
    reports = {model: _enveloped(f"{model.__name__}Report", Envelope, named, model) for named, model in REPORTS.items()}
    sent = [
        *_batches("Report", [one for model, one in reports.items() if model not in ONLY_FOR_DISPATCH]),
        *_batches(
            "DispatchReport", [one for m, one in reports.items() if issubclass(m, (*ONLY_FOR_DISPATCH, AboutTask))]
        ),
        *(create_model(f"{m.__name__}Body", __base__=m, occurred_at=(Moment | None, None)) for m in REPORTS.values()),
    ]
    modes: dict[JsonSchemaMode, list[type[BaseModel]]] = {"serialization": served, "validation": sent}
    return {model: mode for mode, listed in modes.items() for model in listed}


def _enveloped(name: str, base: type[BaseModel], named: str, data: type[BaseModel]) -> type[BaseModel]:
    may_be_empty = issubclass(data, Report) and not any(field.is_required() for field in data.model_fields.values())
    content = (data, Field(default_factory=data)) if may_be_empty else data
    return _shape(name, __base__=base, __doc__=data.__doc__, type=Literal[named], data=content)


def _one_of(choices: list[type[BaseModel]]) -> Any:
    return Annotated[reduce(operator.or_, choices), Field(discriminator="type")]


def _root(name: str, content: Any) -> type[BaseModel]:
    return create_model(name, __base__=RootModel, root=content)


def _shape(name: str, **fields: Any) -> type[BaseModel]:
    return create_model(name, **fields)


def _batches(name: str, choices: list[type[BaseModel]]) -> list[type[BaseModel]]:
    one = _root(name, _one_of(choices))
    return [one, _root(f"{name}s", one | Annotated[list[one], Field(max_length=1000)])]  # type: ignore[valid-type]
