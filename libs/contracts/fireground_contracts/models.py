"""The base classes of every model: a lenient one for what is served, and a strict one for what clients send."""

from typing import Any

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema


def _take_any_word(part: Any, model: type[BaseModel]) -> None:
    """Turn each choice of words in a model's schema into plain text. The models that it holds are left as they are."""
    if isinstance(part, dict) and part.get("type") == "literal":
        words = part["expected"]
        if len(words) > 1 and all(isinstance(word, str) for word in words):
            part.clear()
            part.update(type="str", metadata={"pydantic_js_updates": {"enum": words}})
    elif isinstance(part, dict) and part.get("cls", model) is model:
        for inner in part.values():
            _take_any_word(inner, model)
    elif isinstance(part, list):
        for inner in part:
            _take_any_word(inner, model)


class OutputModel(BaseModel):
    """Anything that the services store or serve.

    A field with a choice of words takes any word, because a later version may have written one that this version does
    not know. The JSON Schema still lists the known words.
    """

    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        _take_any_word(schema, cls)
        return schema


def is_blank(value: Any) -> bool:
    """Whether a value stands for nothing. Many CADs send an empty text where they have no value."""
    return value is None or (isinstance(value, str) and not value.strip())


class InputModel(BaseModel):
    """Anything that a client sends. An unknown field is an error, so that a typing mistake is never ignored."""

    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if isinstance(data, dict) and any(map(is_blank, data.values())):
            return {name: value for name, value in data.items() if not (is_blank(value) and name in cls.model_fields)}
        return data
