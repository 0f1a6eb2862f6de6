"""The RIT, and who stays with it on the mayday's channel."""

from collections.abc import Iterator

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact
from fireground_contracts.problems import Invalid, MaydayOpen
from fireground_contracts.resolving import resolve

from .incident import Incident, Origin


class NoChannelYet(Invalid):
    """Dispatch may be about to assign one."""


def deploy_rit(incident: Incident, report: reports.DeployRit, origin: Origin) -> Iterator[Fact]:
    """A crew that goes in is recorded as inside, even if the mayday's number is wrong."""
    unit = resolve(report.unit, origin.agency, incident.crews)
    named = incident.maydays.get(report.mayday or 0)
    if named and (named.ended_at is None or origin.at < named.ended_at):
        maydays = [named.number]
    else:
        maydays = [
            m.number for m in incident.maydays.values() if not m.ended_at or m.declared_at <= origin.at < m.ended_at
        ]
    number = report.mayday if named else maydays[0] if len(maydays) == 1 else None
    yield facts.RitDeployed(unit=unit, mayday=number, maydays=maydays, entry=report.entry)


def report_progress(incident: Incident, report: reports.ReportRitProgress, origin: Origin) -> Iterator[Fact]:
    unit = report.unit and resolve(report.unit, origin.agency, incident.crews)
    yield facts.RitReported(unit=unit, text=report.text, status=report.status)


def request_dispatch(incident: Incident, report: reports.RequestDispatch, origin: Origin) -> Iterator[Fact]:
    if report.need == "all_clear":
        refuse_while_mayday_is_open(incident, "ask for the all clear")
    yield facts.DispatchRequested(need=report.need, resources=report.resources)


def refuse_while_mayday_is_open(incident: Incident, wish: str) -> None:
    if incident.open_maydays:
        numbers = " and ".join(map(str, incident.open_maydays))
        raise MaydayOpen(f"mayday {numbers} is open; terminate it before you {wish}")


def move_channel(incident: Incident, report: reports.MoveChannel, origin: Origin) -> Iterator[Fact]:
    to = report.to or incident.assigned_channel
    if to is None:
        raise NoChannelYet("to: dispatch has assigned no channel; name one, or ask dispatch for one", field="to")
    on_scene = [crew.id for crew in incident.on_scene()]
    if report.units is None:
        staying = _who_stays(incident)
        units = [unit for unit in on_scene if unit not in staying]
    else:
        units = list(dict.fromkeys(resolve(unit, origin.agency, incident.crews) for unit in report.units))
    yield facts.ChannelMoved(to=to, units=units, stayed=[unit for unit in on_scene if unit not in units])


def rescue_officers(incident: Incident) -> dict[str, str]:
    """By role, the officers on scene who stay with the rescue."""
    officers = {role: incident.roles_at_mayday.get(role) for role in incident.profile.channels.officers_who_stay}
    officers["rescue_group"] = incident.roles.get("rescue_group")
    return {role: unit for role, unit in officers.items() if unit and incident.crews[unit].on_scene}


def _who_stays(incident: Incident) -> set[str | None]:
    if not incident.open_maydays:
        return set()
    if incident.profile.channels.who_moves == "nobody":
        return set(incident.crews)
    officers = rescue_officers(incident)
    staying: set[str | None] = set(officers.values())
    staying |= {crew.id for crew in incident.on_scene() if crew.assignment == "rit" or crew.rescue}
    for mayday in incident.open_maydays.values():
        staying |= {*mayday.units, mayday.known.reporting_unit}
    if not officers.keys() & incident.profile.channels.command_moves_if:
        staying.add(incident.roles.get("command"))
    return staying
