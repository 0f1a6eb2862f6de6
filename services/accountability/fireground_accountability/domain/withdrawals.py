"""Takes a report back: from then on the board is as if the report had never been sent."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact, narrate
from fireground_contracts.reports import COMMAND
from fireground_contracts.subjects.incidents import IncidentClosed, IncidentReopened
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.review import CorrectionMade
from fireground_contracts.subjects.withdrawals import ReportWithdrawn

from .state import Incident
from .subject import Subject


def withdrawal_for(incident: Incident, correction: CorrectionMade, context: ReportContext) -> Iterator[Fact]:
    """Yield what a correction from command or the CAD changes on the live board.

    One that marks a report as in error takes it back. One that gives a withdrawn report a time makes it count again.
    """
    record = incident.record
    if not context.has_role(COMMAND):
        return
    standing = [event for event in record.standing() if isinstance(event.fact, ReportWithdrawn)]
    earlier = next((event for event in standing if vars(event.fact)["event"] == correction.event), None)
    if correction.in_error == bool(earlier):
        return
    target = earlier or next(event for event in record.events if event.id == correction.event)
    withdrawn = [target.id]
    if isinstance(target.fact, MaydayTerminated) and not target.fact.amends:
        # The incident could not have been closed with the mayday open.
        later = record.events[record.events.index(target) :]
        withdrawn += [event.id for event in later if isinstance(event.fact, IncidentClosed)]
    followed = record.following(withdrawn) - {target.id}
    yield ReportWithdrawn(
        event=target.id,
        type=target.type,
        text=target.fact.text if isinstance(target.fact, ReportWithdrawn) else narrate(target.fact, incident.host),
        followed=[event.id for event in record.events if event.id in followed],
    )


def reopen_if_anyone_is_inside(incident: Incident, fact: ReportWithdrawn) -> Iterator[Fact]:
    """Reopen a closed incident that could not have been closed as it now stands, or whose closing is undone."""
    closings = [event.fact for event in incident.record.standing() if isinstance(event.fact, IncidentClosed)]
    in_danger = incident.anyone_inside or incident.anyone_in_doubt
    could_not_close = incident.open_maydays or (in_danger and closings and not closings[-1].confirmed)
    undone = {fact.event, *fact.followed}
    was_closed = any(one.id in undone and isinstance(one.fact, IncidentClosed) for one in incident.record.events)
    if (could_not_close and incident.mode != "history") if incident.closed_at else was_closed:
        yield IncidentReopened()


SUBJECT = Subject(follow={ReportWithdrawn: reopen_if_anyone_is_inside})
