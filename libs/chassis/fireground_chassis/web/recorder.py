"""One request's reports on their way into a journal: each is recorded once, and a call for help is always placed."""

import hashlib
import secrets
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any, ClassVar, Generic, TypeVar

from fireground_contracts.chain import Chain
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of
from fireground_contracts.problems import DrillOver, Invalid, Refusal, Unknown
from fireground_contracts.reading import Submission
from fireground_contracts.region import Roster
from fireground_contracts.reports import Report

from ..logs import fault
from ..service import Service
from ..storage.turn import Turn
from .auth import Caller, admit
from .naming import incident_named, no_such_incident

S = TypeVar("S", bound=Service[Any])
NO_AGENCY = "region"
"""The host of a mayday that the admin key sends before any agency exists."""


@dataclass(slots=True)
class Retry:
    """A report that was recorded before, as these `seq`s of this stream."""

    stream: str
    first: int
    last: int


Outcome = list[Event] | Retry | Exception
Decide = Callable[[Report, datetime], Iterable[Fact]]
"""Given a report and the time at which it happened."""


class Recorder(Generic[S]):
    prefix: ClassVar[str]
    """Of the name of an incident that is opened for a call."""
    calls: ClassVar[str]
    """The condition of the journal's index on reports that can come with no incident."""
    other_route: ClassVar[str]
    """What goes before `/incidents` in the route for the reports that are not this service's."""

    def __init__(self, service: S, caller: Caller) -> None:
        self.service, self.caller = service, caller
        self.rosters: dict[str, Roster] = {}

    def takes(self, report: Report) -> bool:
        raise NotImplementedError

    def roles(self, report: Report) -> Collection[str]:
        raise NotImplementedError

    def is_urgent(self, report: Report) -> bool:
        """Whether it goes before routine work, and past the rate limit."""
        raise NotImplementedError

    async def record_in(self, name: str, submissions: list[Submission], is_new: bool = False) -> list[Outcome] | None:
        """None if there is no such incident that the key may see."""
        raise NotImplementedError

    async def find(self, call: Any, named_one: bool) -> str | None:
        """Where a call belongs, when it named no incident, or one that cannot be used."""
        raise NotImplementedError

    async def whose(self, call: Any) -> Iterable[str | None]:
        """The units and members that a call is about."""
        raise NotImplementedError

    async def record(self, incident: str | None, readings: Sequence[Submission | Refusal]) -> list[Outcome]:
        checked = [self._checked(reading, incident) for reading in readings]
        allowed = [one for one in checked if isinstance(one, Submission)]
        if not self.are_urgent(allowed):
            admit(self.service.host, self.caller)
        try:
            name, unnamed = incident_named(incident or "", self.caller), None
        except (Invalid, Unknown) as refusal:
            name, unnamed = "", refusal
        outcomes = await self.record_in(name, allowed) if name and allowed else None
        if outcomes is None:
            unknown = unnamed or no_such_incident(name)
            outcomes = [await self.place(one, bool(incident)) if one.never_refused else unknown for one in allowed]
        in_order = iter(outcomes)
        return [next(in_order) if isinstance(one, Submission) else one for one in checked]

    async def place(self, submission: Submission, named_one: bool) -> Outcome:
        earlier = await self._recorded_in(submission)
        name = earlier[0] if earlier and submission.occurred_at else await self.find(submission.report, named_one)
        if earlier and not name and await self._is_open_in(earlier[0], submission):
            name = earlier[0]
        outcomes = await self.record_in(name, [submission]) if name else None
        if outcomes is None:
            name = self._new_incident(submission, await self.whose(submission.report), len(earlier))
            outcomes = await self.record_in(name, [submission], is_new=True)
        assert outcomes
        return outcomes[0]

    def are_urgent(self, submissions: Iterable[Submission]) -> bool:
        return any(self.is_urgent(submission.report) for submission in submissions)

    async def read_rosters(self, agencies: Iterable[str]) -> None:
        """Only those that the key may read: another agency's crew is told by that agency, or in the report."""
        for agency in agencies:
            if agency not in self.rosters and self.caller.acts_for(agency):
                self.rosters[agency] = await self.service.directory.roster(agency)

    def write(
        self, chain: Chain[Any], turn: Turn, one: Submission, agency: str, zone: tzinfo, decide: Decide
    ) -> Outcome:
        receipt = one.receipt(agency)
        try:
            if span := chain.answered(receipt, one.never_refused, one.occurred_at is not None):
                return Retry(chain.stream, *span)
            if one.scripted and chain.decider.mode(chain.state, Fact()) != "drill":
                raise DrillOver(f"{chain.stream} is not a drill, or no longer is; stop the script")
            at = one.time(turn.now, zone)
            return chain.record(decide(one.report, at), at, turn.now, self.caller.name, receipt)
        except Refusal as refusal:
            return refusal
        except Exception as error:
            fault(chain.source, "deciding", error, incident=chain.stream, report=one.report.named)
            return error

    def _checked(self, reading: Submission | Refusal, incident: str | None) -> Submission | Refusal:
        if not isinstance(reading, Submission):
            return reading
        report = reading.report
        if not self.takes(report):
            route = f"{self.other_route}/incidents/{(incident or '')[:130]}/events"
            return Invalid(f"type: send this {report.named} to {route}", field="type")
        refusal = self.caller.lacking(self.roles(report), report.named)
        return refusal if refusal and not reading.never_refused else reading

    async def _recorded_in(self, submission: Submission) -> list[str]:
        """The incidents that took a call with this id and body, the latest first."""
        if not submission.id:
            return []
        found = await self.service.database.rows(
            f"""SELECT stream FROM {self.service.name}.journal
                WHERE {self.calls} AND report = ANY(%s) AND digest = %s GROUP BY stream ORDER BY max(position) DESC""",
            [[f"{agency}/{submission.id}" for agency in self.caller.agencies or [NO_AGENCY]], submission.digest],
        )
        return [stream for (stream,) in found]

    async def _is_open_in(self, name: str, submission: Submission) -> bool:
        receipts = [submission.receipt(agency) for agency in self.caller.agencies or [NO_AGENCY]]
        return await self.service.journal.read(
            name, lambda chain: any(chain.answered(r, True, False) for r in receipts)
        )

    def _new_incident(self, submission: Submission, names: Iterable[str | None], earlier_uses: int) -> str:
        """In the agency of whoever is named, if the key acts for it. Two tries of one report get the same name."""
        own = self.caller.agencies
        theirs = [agency_of(name) for name in names if name and ":" in name and agency_of(name) in own]
        seed = f"{submission.id} {submission.digest} {earlier_uses}" if submission.id else secrets.token_hex()
        number = hashlib.sha256(seed.encode()).hexdigest()[:10].upper()
        return f"{next(iter(theirs or own), NO_AGENCY)}:{self.prefix}-{number}"
