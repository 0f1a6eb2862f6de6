"""What a service tells its journal."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from fireground_contracts.events import Event
from fireground_runtime.logs import log_fault

from ..stream import Stream
from .projections import Projection
from .transaction import Prefetch

S = TypeVar("S")


@dataclass(frozen=True)
class JournalSpec(Generic[S]):
    schema: str
    """The Postgres schema. It is also the service's name, and the `source` of its events."""
    new_stream: Callable[[str], Stream[S]]
    """Makes an empty stream with the given name."""
    before_replay: Callable[[], Awaitable[None]]
    """Loads whatever stored events may refer to, such as a profile, before they are applied."""
    prefetches: Sequence[Prefetch] = ()
    projections: Sequence[Projection] = ()
    views: str = ""
    """SQL that is run whenever the projections are made."""
    is_routine: Callable[[S, Event], bool] = lambda state, event: False
    """Whether an event, once applied to the state, leaves every projection as it was."""

    def empty_stream(self, name: str) -> Stream[S]:
        """Make a stream that logs an error in its deciding code, and goes on."""
        stream = self.new_stream(name)
        stream.on_fault = lambda error: log_fault(self.schema, "deciding", error, incident=name)
        return stream
