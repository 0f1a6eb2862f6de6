"""Finds the mayday that a report is about."""

from fireground_contracts.context import ReportContext
from fireground_contracts.fields import CLOCKS_DIFFER_BY
from fireground_contracts.problems import Ambiguous, Refusal, Unknown

from ..identify import members_called
from ..state import Incident, Mayday


def mayday_meant(
    incident: Incident, number: int | None, member: str | None, context: ReportContext, may_name: bool = False
) -> Mayday:
    """Find the mayday that a report is about. One that has ended counts only for a report from before its end."""
    among = open_by_then(incident, context)
    if number:
        mayday = incident.maydays.get(number)
        if mayday is None:
            raise Unknown(f"{incident.id} has no mayday {number}")
        if mayday.ended_at and mayday.ended_at <= context.at:
            raise has_ended(mayday)
        among = [mayday]
    if member:
        meant = members_called(incident, member, among[0].units if number else [], context)
        theirs = [mayday for mayday in among if mayday.known.member in meant]
        nameless = may_name and any(mayday.known.member is None for mayday in among)
        if len(meant) > 1 and not number:
            raise Ambiguous(f"{member} could be {' or '.join(meant)}; name the agency", candidates=meant)
        if not (theirs or nameless):
            raise Unknown(f"{' or '.join(meant)} has no open mayday" + (f" numbered {number}" if number else ""))
        among = theirs or among
    if not among:
        raise Unknown(f"{incident.id} had no open mayday at the time of this report")
    if len(among) > 1:
        numbers = [mayday.number for mayday in among]
        raise Ambiguous(f"maydays {' and '.join(map(str, numbers))} are open; give the number", candidates=numbers)
    return among[0]


def has_ended(mayday: Mayday) -> Refusal:
    return Unknown(f"mayday {mayday.number} has ended; a new call is a new mayday")


def open_by_then(incident: Incident, context: ReportContext) -> list[Mayday]:
    """List the open maydays that a report can be about. A delayed report must not land on a later mayday."""
    if incident.opened_at and context.at < incident.opened_at:  # Its clock is wrong, so its time says nothing.
        return list(incident.open_maydays.values())
    return [mayday for mayday in incident.open_maydays.values() if mayday.declared_at <= context.at + CLOCKS_DIFFER_BY]
