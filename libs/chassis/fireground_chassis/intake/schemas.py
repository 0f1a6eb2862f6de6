"""The models of whole events and reports, for the OpenAPI document. They are made from the catalog."""

import operator
from datetime import datetime
from functools import cache, reduce
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, RootModel, create_model
from pydantic.json_schema import JsonSchemaMode

from fireground_contracts.catalog import FACTS, REPORTS, TIMELINE_TYPES
from fireground_contracts.facts import Mode
from fireground_contracts.fields import Moment
from fireground_contracts.models import OutputModel
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH
from fireground_contracts.problems import Problem
from fireground_contracts.reports import Report

from .parse import ReportEnvelope


class EventEnvelope(OutputModel):
    id: str
    incident: str
    source: Literal["accountability", "dispatch", "notifier"]
    seq: int
    """Counts from 1, with no gaps, within one source and one incident."""
    occurred_at: datetime
    recorded_at: datetime
    actor: str
    mode: Mode
    caused_by: str | None
    previous: str | None
    hash: str
    """The SHA-256 of this event's RFC 8785 form without `hash`."""


@cache
def envelope_models() -> dict[type[BaseModel], JsonSchemaMode]:
    events = [
        _enveloped(f"{FACTS[event_type].__name__}Event", EventEnvelope, event_type, FACTS[event_type])
        for event_type in TIMELINE_TYPES
    ]
    event = _root("Event", _one_of(events))
    result = _model("Result", status=int, events=(list[event], []), problem=(Problem | None, None))  # type: ignore[valid-type]
    served = [
        _model("Written", events=list[event], warnings=(list[str], [])),  # type: ignore[valid-type]
        _model("Results", results=(list[result], []), events=(list[event], []), warnings=(list[str], [])),  # type: ignore[valid-type]
        _model("Fed", incident=str | None, events=list[event], warnings=list[str]),  # type: ignore[valid-type]
        _model("Page", events=list[event], next=str | None, lines=(list[str], [])),  # type: ignore[valid-type]
    ]
    reports = {
        model: _enveloped(f"{model.__name__}Report", ReportEnvelope, event_type, model)
        for event_type, model in REPORTS.items()
    }
    sent = [
        *_one_or_a_list("Report", [one for model, one in reports.items() if ACCOUNTABILITY in model.services]),
        *_one_or_a_list("DispatchReport", [one for model, one in reports.items() if DISPATCH in model.services]),
        *(create_model(f"{m.__name__}Body", __base__=m, occurred_at=(Moment | None, None)) for m in REPORTS.values()),
    ]
    modes: dict[JsonSchemaMode, list[type[BaseModel]]] = {"serialization": served, "validation": sent}
    return {model: mode for mode, listed in modes.items() for model in listed}


def _enveloped(name: str, base: type[BaseModel], event_type: str, data: type[BaseModel]) -> type[BaseModel]:
    may_be_empty = issubclass(data, Report) and not any(field.is_required() for field in data.model_fields.values())
    content = (data, Field(default_factory=data)) if may_be_empty else data
    return _model(name, __base__=base, __doc__=data.__doc__, type=Literal[event_type], data=content)


def _one_of(choices: list[type[BaseModel]]) -> Any:
    return Annotated[reduce(operator.or_, choices), Field(discriminator="type")]


def _root(name: str, content: Any) -> type[BaseModel]:
    return create_model(name, __base__=RootModel, root=content)


def _model(name: str, **fields: Any) -> type[BaseModel]:
    return create_model(name, **fields)


def _one_or_a_list(name: str, choices: list[type[BaseModel]]) -> list[type[BaseModel]]:
    one = _root(name, _one_of(choices))
    return [one, _root(f"{name}s", one | Annotated[list[one], Field(max_length=1000)])]  # type: ignore[valid-type]
