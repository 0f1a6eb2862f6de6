"""Every alert that accountability raises. One stands for as long as its concern is yielded here."""

from collections.abc import Iterator

from fireground_contracts.names import bare
from fireground_sop.alerts import Concern
from fireground_sop.words import who

from .incident import Crew, Incident, Mayday
from .par import next_par_at
from .rescue import rescue_officers


def concerns(incident: Incident) -> Iterator[Concern]:
    for mayday in incident.open_maydays.values():
        yield from _about_mayday(incident, mayday)
    if incident.open_maydays and not any(crew.stands_by for crew in incident.crews.values()):
        yield Concern("no_rit", "No RIT is standing by")
    for someone in incident.missing:
        yield Concern("member_missing", f"{who(someone)} is missing", **someone._asdict())
    for crew in incident.crews.values():
        if crew.entries:
            yield from _about_work(incident, crew)
        if crew.not_checked_in or crew.elsewhere or crew.discrepancy or crew.silence[0] or crew.depth_ft or crew.rescue:
            yield from _about_crew(incident, crew)
    yield from _about_air(incident)
    yield from _about_pars(incident)


def _about_mayday(incident: Incident, mayday: Mayday) -> Iterator[Concern]:
    known = mayday.known

    def concern(kind: str, text: str) -> Concern:
        text = f"Mayday {known.mayday} for {who(known)} {text}"
        return Concern(kind, text, unit=known.unit, member=known.member, name=known.name, mayday=known.mayday)

    if mayday.acknowledged_at is None:
        due = mayday.declared_at + incident.profile.timers.mayday_unacknowledged
        yield concern("mayday_unacknowledged", "has not been acknowledged")._replace(due=due)
    if mayday.wrong_channel:
        yield concern("wrong_channel", mayday.wrong_channel)
    if not (channel := known.mayday_channel):
        return
    command = incident.roles.get("command")
    listeners = [incident.crews[unit] for unit in (command, *rescue_officers(incident).values()) if unit]
    if command and not any(crew.on_scene and (crew.channel or channel) == channel for crew in listeners):
        yield concern("rescue_off_channel", f"is on {channel}, and neither command nor a rescue officer is")
    for crew in incident.crews.values():
        if crew.rescue and known.mayday in crew.rescue.maydays and (crew.channel or channel) != channel:
            yield concern("rescue_off_channel", f"is on {channel}, and its RIT {bare(crew.id)} is on {crew.channel}")


def _about_work(incident: Incident, crew: Crew) -> Iterator[Concern]:
    timers, since = incident.profile.timers, crew.entries[0]
    if timers.work_cycle:
        text = f"{bare(crew.id)} has been inside for a full work cycle"
        yield Concern("work_cycle", text, since + timers.work_cycle, crew.id)
    if incident.evacuation_at:
        due = max(incident.evacuation_at + timers.still_inside, since)
        yield Concern("still_inside", f"{bare(crew.id)} is inside after the evacuation order", due, crew.id)


def _about_crew(incident: Incident, crew: Crew) -> Iterator[Concern]:
    unit, profile = bare(crew.id), incident.profile
    if crew.not_checked_in:
        yield Concern("not_checked_in", f"{unit} has not checked in", unit=crew.id)
    if crew.elsewhere and crew.on_scene:
        yield Concern("at_two_incidents", f"{unit} is also checked in at another incident", unit=crew.id)
    if crew.discrepancy:
        yield Concern("par_discrepancy", f"{unit} {crew.discrepancy[0]}", unit=crew.id, par=crew.discrepancy[1])
    if crew.silence[0] >= profile.limits.par_calls:
        yield Concern("par_unanswered", f"{unit} does not answer the PAR", unit=crew.id, par=crew.silence[1])
    if crew.depth_ft and profile.limits.depth_ft and crew.depth_ft > profile.limits.depth_ft:
        yield Concern("too_deep", f"{unit} is more than {profile.limits.depth_ft} ft in", unit=crew.id)
    if crew.rescue and not crew.rescue.maydays:
        yield Concern("rit_without_mayday", f"{unit} went in as RIT, and no mayday is declared", unit=crew.id)
    if crew.rescue and incident.open_maydays and profile.timers.rit_report_due:
        due = crew.rescue.heard_at + profile.timers.rit_report_due
        yield Concern("rit_report_due", f"A progress report from RIT {unit} is due", due, crew.id)


def _about_air(incident: Incident) -> Iterator[Concern]:
    low = incident.profile.limits.low_air_percent + 1e-9
    for person in incident.breathing.values():
        if person.air_percent <= low:
            crew = incident.crew_of(person)
            # With no crew to go by, nobody can say that they are outside.
            if crew is None or crew.entries:
                text = f"{person.name or bare(person.id)} is low on air: {person.air_psi} psi"
                yield Concern("low_air", text, unit=person.unit, member=person.id, name=person.name)


def _about_pars(incident: Incident) -> Iterator[Concern]:
    profile = incident.profile
    if par := incident.par:
        due = par.started_at + profile.timers.par_overdue
        yield Concern("par_overdue", f"PAR {par.number} is not complete", due, par=par.number)
    if occasions := [occasion for occasion in profile.par.after if occasion in incident.par_occasions]:
        yield Concern("par_due", f"A PAR is due: {occasions[0].replace('_', ' ')}")
    elif incident.par_is_due:
        yield Concern("par_due", "A PAR is due")
    elif next_at := next_par_at(incident):
        yield Concern("par_due", "A PAR is due", next_at)
