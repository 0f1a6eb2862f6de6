"""Words a model's validation error for the person who wrote the file, and finds the value that it is about."""

import re
from typing import Any, get_args

from pydantic import BaseModel

from fireground_contracts.names import suggestion

Place = tuple[str | int, ...]
"""The path to a value, such as `("rules", "par", "due")`."""


class WrongAt(ValueError):
    """Raised by a model's validator to blame one of its parts."""

    def __init__(self, cause: str, *place: str | int) -> None:
        super().__init__(cause)
        self.place = place


def explain(fault: Any, model: type[BaseModel]) -> tuple[Place, str]:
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
