"""Validates what a client sent against a model, and says what is wrong in the client's terms."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from fireground_contracts.names import suggestion
from fireground_contracts.problems import Invalid

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise invalid(error.errors(include_url=False), model) from None


def invalid(faults: Sequence[Mapping[str, Any]], model: type[BaseModel] | None = None) -> Invalid:
    """Make one refusal of pydantic's first five errors."""
    places = [".".join(str(part)[:80] for part in fault["loc"]) or "data" for fault in faults[:5]]
    causes = [f"{place}: {_cause(fault, model)}" for place, fault in zip(places, faults, strict=False)]
    return Invalid("; ".join(causes), field=places[0])


def _cause(fault: Mapping[str, Any], model: type[BaseModel] | None) -> str:
    if fault["type"] == "extra_forbidden":
        return "no such field" + suggestion(fault["loc"][-1], model.model_fields if model else ())
    if fault["type"] in ("model_type", "model_attributes_type"):
        return "should be an object"
    return str(fault["msg"]).removeprefix("Value error, ").removeprefix("Input ")
