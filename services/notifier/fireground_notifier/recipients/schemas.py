"""What the routes for subscriptions, contacts and coordinators share."""

from typing import Annotated

from pydantic import AfterValidator, Field

from fireground_contracts.fields import Line, Prose
from fireground_contracts.models import OutputModel

Url = Annotated[Prose, Field(min_length=1, max_length=2000), AfterValidator(lambda url: url.strip())]
Name = Annotated[Line, Field(min_length=1, max_length=100)]
Patterns = Annotated[list[Name], Field(min_length=1, max_length=100)]


class Trial(OutputModel):
    """The result of a test message."""

    delivered: bool
    reason: str | None
