"""A report is what a client sends. Each subject in `subjects/` defines its own reports on these base classes."""

from typing import Any, ClassVar, Literal, get_args

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from .fields import Id
from .models import InputModel
from .names import ACCOUNTABILITY

Role = Literal["cad", "command", "dispatcher", "analyst", "cisd", "admin", "trainer", "officer", "crew"]
ROLES: tuple[Role, ...] = get_args(Role)
COMMAND: tuple[Role, ...] = ("cad", "command")
DISPATCHER: tuple[Role, ...] = ("cad", "dispatcher")
CREW: tuple[Role, ...] = ("crew",)
"""A crew's officer reports for the crew, and can end or close nothing."""
COMMAND_OR_DISPATCHER: tuple[Role, ...] = ("cad", "command", "dispatcher")


class Report(InputModel):
    event_type: ClassVar[str]
    """The report's type, which is also the type of the event that records it."""
    roles: ClassVar[tuple[Role, ...]]
    """A key needs one of these roles to send the report."""
    services: ClassVar[tuple[str, ...]] = (ACCOUNTABILITY,)
    """The services that take the report."""
    is_urgent: ClassVar[bool] = False
    """An urgent report is written before routine ones, and is never rate limited."""

    def services_that_take_it(self) -> tuple[str, ...]:
        return self.services

    def roles_at(self, service: str) -> tuple[Role, ...]:
        return self.roles


class Distress(Report):
    """A report that is recorded even if some of its fields are invalid."""

    is_urgent = True
    essential: ClassVar[frozenset[str]] = frozenset()
    """Fields that must be valid, unless the report is a call for help."""
    incident: Id | None = None
    """The incident that the call is for, if the URL names none."""
    unparsed: SkipJsonSchema[dict[str, Any]] = Field(default_factory=dict)

    @property
    def is_a_call(self) -> bool:
        """Whether this is a call for help, which is never refused."""
        return True
