"""Each event as a line that a chief would read."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any

from fireground_contracts import facts
from fireground_contracts.names import agency_of, bare

from .words import known, who, words


def narrate(fact: facts.Fact, host: str) -> str:
    """Units of agencies other than the host keep their agency's name."""
    line = _LINES.get(type(fact))
    if line is None:
        return fact.named.replace(".", " ").replace("_", " ").capitalize() or "An event of a newer version"
    return " ".join(line(fact, _Names(host)).split())


def elapsed(length: timedelta) -> str:
    """As on a stopwatch: `11:30`, or `1:02:05`."""
    total = round(length.total_seconds())
    hours, minutes, seconds = abs(total) // 3600, abs(total) // 60 % 60, abs(total) % 60
    return ("-" if total < 0 else "") + (f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}")


class _Names:
    def __init__(self, host: str) -> None:
        self.host = host

    def __call__(self, name: str | None) -> str:
        return bare(name) if name and agency_of(name) == self.host else name or ""

    def all(self, names: Iterable[str]) -> str:
        return ", ".join(map(self, names)) or "nobody"

    def who(self, fact: Any) -> str:
        is_guest = fact.unit and agency_of(fact.unit) != self.host
        return f"{who(fact)} ({agency_of(fact.unit)})" if is_guest else who(fact)


def _if(value: object, text: str) -> str:
    return text if value else ""


def _crew(fact: facts.CrewListed) -> str:
    names = ", ".join(member.name or bare(member.id) for member in fact.members)
    return _if(fact.count, f" with {fact.count}") + _if(names, f": {names}")


def _assigned(fact: facts.UnitAssigned, name: _Names) -> str:
    place = _if(fact.division, f", division {fact.division}") + _if(fact.location, f", {fact.location}")
    return f"{name(fact.unit)} is assigned {words(fact.assignment)}{place}"


def _par_reported(fact: facts.ParReported, name: _Names) -> str:
    caller = name(fact.unit or fact.member) or f"Division {fact.division}"
    count = "" if fact.count is None else f" with {fact.count}"
    return f"{caller} answers the PAR{count}" + _if(fact.missing, f"; missing: {name.all(fact.missing)}")


def _par_completed(fact: facts.ParCompleted, name: _Names) -> str:
    result = "all accounted for" if fact.all_accounted else "NOT all accounted for"
    silent = _if(fact.unanswered, f"; no answer from {name.all(fact.unanswered)}")
    return f"PAR {fact.par} {'is replaced' if fact.superseded else 'is complete'}: {result}{silent}"


def _declared(fact: facts.MaydayDeclared, name: _Names) -> str:
    how = {"voice": "", "par": ", from a PAR", "missing": ", reported missing", "emergency_button": ", by button"}
    heard = _if(fact.mayday_channel, f", on {fact.mayday_channel}")
    return f"MAYDAY {fact.mayday}: {name.who(fact)}{how[fact.trigger]}{heard}. {known(fact)}"


def _terminated(fact: facts.MaydayTerminated, name: _Names) -> str:
    injury = _if(fact.injury in ("injured", "fatal"), f", {fact.injury}")
    return f"Mayday {fact.mayday} is terminated: {words(fact.outcome)}{injury}"


def _contact(fact: facts.ContactAttempted, name: _Names) -> str:
    target = "command" if fact.target == "command" else name.who(fact)
    return f"Dispatch {'reaches' if fact.reached else 'cannot reach'} {target}" + _if(fact.result, f": {fact.result}")


def _broadcast(fact: facts.BroadcastRequested, name: _Names) -> str:
    channels = _if(fact.channels, f" on {', '.join(fact.channels)}")
    return f'Broadcast{channels}{_if(fact.tone, f", {fact.tone} tone")}: "{fact.text}"'


def _resources(resources: dict[str, int] | None) -> str:
    return ", ".join(f"{count} {words(kind)}" for kind, count in (resources or {}).items())


def _task_ended(verb: str) -> Callable[[facts.TaskEnded, _Names], str]:
    return lambda f, _: f"{f.owner.capitalize()} task {verb}: {words(f.task)}" + _if(f.reason, f" ({f.reason})")


_LINES: dict[type[facts.Fact], Callable[[Any, _Names], str]] = {
    facts.IncidentOpened: lambda f, _: (
        "Incident opened" + _if(f.type, f": {words(f.type)}") + _if(f.address, f" at {f.address}")
    ),
    facts.IncidentClosed: lambda f, n: "Incident closed" + _if(f.remaining, f"; not checked out: {n.all(f.remaining)}"),
    facts.IncidentShared: lambda f, _: f"Incident shared with {f.agency}",
    facts.DrillEnded: lambda f, _: f"THE DRILL IS OVER: mayday {f.mayday} is real",
    facts.UnitDispatched: lambda f, n: f"{n(f.unit)} is responding{_crew(f)}",
    facts.UnitCheckedIn: lambda f, n: f"{n(f.unit)} checks in{_crew(f)}",
    facts.UnitAssigned: _assigned,
    facts.UnitCheckedOut: lambda f, n: f"{n(f.unit)} checks out",
    facts.UnitElsewhere: lambda f, n: f"{n(f.unit)} is {'also' if f.elsewhere else 'no longer'} at another incident",
    facts.MemberCheckedIn: lambda f, n: f"{n.who(f)} checks in",
    facts.MemberCheckedOut: lambda f, n: f"{n.who(f)} checks out",
    facts.MemberMissing: lambda f, n: f"{n.who(f)} is reported missing",
    facts.RoleAssigned: lambda f, n: f"{n(f.unit)} takes {words(f.role)}",
    facts.AirReported: lambda f, n: f"Member {n(f.member)} has {f.psi} psi",
    facts.BenchmarkReported: lambda f, _: f"Benchmark: {words(f.benchmark)}",
    facts.PriorityTrafficDeclared: lambda f, n: (
        "Priority traffic" + _if(f.unit, f" from {n(f.unit)}") + _if(f.text, f": {f.text}")
    ),
    facts.EvacuationOrdered: lambda f, _: "EVACUATION ordered" + _if(f.text, f": {f.text}"),
    facts.ParStarted: lambda f, n: f"PAR {f.par} starts, for {n.all(f.expected)}",
    facts.ParReported: _par_reported,
    facts.ParUnanswered: lambda f, n: f"{n(f.unit)} does not answer call {f.attempt}",
    facts.ParCompleted: _par_completed,
    facts.MaydayDeclared: _declared,
    facts.MaydayRepeated: lambda f, n: f"Mayday {f.mayday} is heard again: {n.who(f)}. {known(f)}",
    facts.MaydayUpdated: lambda f, n: f"Mayday {f.mayday} is updated: {n.who(f)}. {known(f)}",
    facts.MaydayAcknowledged: lambda f, _: f"Command acknowledges mayday {f.mayday}",
    facts.MaydayTerminated: _terminated,
    facts.OperationEnded: lambda f, _: "No mayday is open" + _if(f.anyone_missing, ", but someone is still missing"),
    facts.RitDeployed: lambda f, n: f"{n(f.unit)} deploys as RIT" + _if(f.entry, f", by {f.entry}"),
    facts.RitReported: lambda f, n: f"RIT {n(f.unit)} reports: {', '.join(filter(None, (f.status, f.text)))}".strip(
        ": "
    ),
    facts.DispatchRequested: lambda f, _: f"Command asks dispatch for {_resources(f.resources) or words(f.need)}",
    facts.ChannelMoved: lambda f, n: (
        f"Moved to {f.to}: {n.all(f.units)}" + _if(f.stayed, f". Staying: {n.all(f.stayed)}")
    ),
    facts.ReviewRequired: lambda f, _: f"A review is required: {', '.join(f.reasons)}",
    facts.ReviewCompleted: lambda f, _: f"{f.author} completes the review",
    facts.NoteAdded: lambda f, _: f"Note by {f.author}: {f.text}",
    facts.CorrectionMade: lambda f, _: (
        f"Correction by {f.author}: “{words(f.type.replace('.', '_'))}” "
        f"{'was entered in error' if f.in_error else 'has another time'}. {f.reason}"
    ),
    facts.CisdRecommended: lambda f, _: f"CISD is recommended ({f.priority}): {', '.join(f.reasons)}",
    facts.ButtonPressed: lambda f, n: f"EMERGENCY BUTTON {f.activation}: {n.who(f)}",
    facts.ContactAttempted: _contact,
    facts.ChannelAssigned: lambda f, _: f"Dispatch assigns {f.channel}",
    facts.AlarmUpgraded: lambda f, _: f"Dispatch upgrades to alarm {f.level}",
    facts.ResourcesRequested: lambda f, _: f"Dispatch requests {_resources(f.resources) or 'resources'}",
    facts.BroadcastRequested: _broadcast,
    facts.TaskOpened: lambda f, _: (
        f"{f.owner.capitalize()} {'shall' if f.level == 'shall' else 'to consider'}: {f.text}"
    ),
    facts.TaskCompleted: _task_ended("done"),
    facts.TaskDeclined: _task_ended("declined"),
    facts.TaskLapsed: _task_ended("lapsed"),
    facts.AlertRaised: lambda f, _: f"Alert: {f.text}",
    facts.AlertCleared: lambda f, _: f"Alert cleared: {f.text}",
    facts.TimerStarted: lambda f, _: f"Timer started: {words(f.rule)}",
    facts.TimerFired: lambda f, _: f"Timer due: {words(f.rule)}",
    facts.TimerStopped: lambda f, _: f"Timer stopped: {words(f.rule)}",
    facts.NotificationSent: lambda f, _: f"Notified {f.agency} by {f.via}",
    facts.NotificationFailed: lambda f, _: f"Could not notify {f.agency} by {f.via}: {f.reason}",
    facts.NotificationAcknowledged: lambda f, _: f"A page to {f.agency} is acknowledged",
}
