"""Refuses a query parameter that a route does not take, since a mistyped filter would be ignored in silence."""

import re
from collections.abc import Collection

from fastapi import Request
from fastapi.dependencies.models import Dependant
from pydantic import BaseModel

from fireground_contracts.names import suggestion
from fireground_contracts.problems import Invalid

_CACHE_BUSTER = re.compile(r"_.*|[0-9.]*|t|ts|cb|timestamp|no_?cache|cache_?bust(er)?|rand(om)?", re.IGNORECASE)


def unknown_parameter(request: Request, known: Collection[str]) -> Invalid | None:
    """Return the refusal for the first parameter that is neither known nor a cache-buster."""
    for name in request.query_params if request.scope["query_string"] else ():
        if name not in known and not _CACHE_BUSTER.fullmatch(name):
            hint = suggestion(name, known) or f"; this route takes {', '.join(sorted(known)) or 'none'}"
            return Invalid(f"{name[:80]}: no such query parameter{hint}", field=name[:80])
    return None


def parameters_of(dependant: Dependant) -> set[str]:
    """List the query parameters that a route and its dependencies declare."""
    names: set[str] = set()
    for field in dependant.query_params:
        model = field.field_info.annotation
        names |= set(model.model_fields) if isinstance(model, type) and issubclass(model, BaseModel) else {field.alias}
    return names.union(*map(parameters_of, dependant.dependencies))
