"""Describes in OpenAPI the routes that read their own bodies, or answer with stored bytes."""

import json
import re
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from fireground_contracts.problems import Problem

_MODELS: dict[type[BaseModel], JsonSchemaMode] = {}
_REF = "#/components/schemas/{model}"
FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
"""The content of a body that is a file, as it was saved."""
ACCEPTS_FILE = {"requestBody": {"required": True, "content": FILE}}
"""Describes such a body, as a route's `openapi_extra`."""
Responses = dict[int | str, dict[str, Any]]


def schema_of(model: type[BaseModel] | str, mode: JsonSchemaMode = "serialization") -> dict[str, Any]:
    """Refer to a model's schema. A string names one from `intake/schemas.py`, which are made on demand."""
    if not isinstance(model, str):
        _MODELS[model] = mode
    return {"$ref": _REF.format(model=model if isinstance(model, str) else model.__name__)}


def accepts(model: type[BaseModel] | str, example: Any) -> dict[str, Any]:
    """Describe a JSON body, as a route's `openapi_extra`."""
    content = {"application/json": {"schema": schema_of(model, "validation"), "example": example}}
    return {"requestBody": {"required": True, "content": content}}


def answers(model: type[BaseModel] | str, description: str) -> dict[str, Any]:
    """Describe a JSON answer, as one of a route's `responses`."""
    return {"description": description, "content": {"application/json": {"schema": schema_of(model)}}}


def problems(*statuses: int) -> Responses:
    content = {"application/problem+json": {"schema": schema_of(Problem)}}
    return {status: {"description": "A refusal: see its `code`.", "content": content} for status in statuses}


def components(more: dict[type[BaseModel], JsonSchemaMode]) -> dict[str, Any]:
    schemas: dict[str, Any] = models_json_schema(list((_MODELS | more).items()), ref_template=_REF)[1]["$defs"]
    return schemas


def reachable(paths: dict[str, Any], schemas: dict[str, Any]) -> dict[str, Any]:
    """Keep only the schemas that the routes refer to, directly or through others."""
    found: dict[str, Any] = {}
    waiting: list[Any] = [paths]
    while waiting:
        for name in re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(waiting.pop())):
            if name not in found:
                found[name] = schemas[name]
                waiting.append(found[name])
    return dict(sorted(found.items()))
