"""The base classes of every model: a lenient one for what is served, and a strict one for what clients send."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator


class OutputModel(BaseModel):
    """Anything that the services store or serve."""

    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)


class InputModel(BaseModel):
    """Anything that a client sends. An unknown field is an error, so that a typing mistake is never ignored."""

    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {name: value for name, value in data.items() if value is not None or name not in cls.model_fields}
        return data
