"""Declaring a mayday, and adding to one."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, same_words
from fireground_contracts.problems import Refusal, Unknown
from fireground_contracts.reports import COMMAND_OR_DISPATCHER
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import (
    DeclareMayday,
    MaydayCall,
    MaydayDeclared,
    MaydayRepeated,
    MaydayUpdated,
    UpdateMayday,
)
from fireground_contracts.wording import who
from fireground_scene.relaying import pressed_by, relayed
from fireground_scene.sightings import sightings_of

from ..identify import Identity, is_known
from ..lifecycle import open_for_call
from ..state import Incident, Mayday
from .details import DETAILS, completed, mayday_fields, people_in
from .finding import has_ended, mayday_meant


def declare(incident: Incident, call: MaydayCall, context: ReportContext, **cause: Any) -> Iterator[Fact]:
    """Declare a mayday for each person in a call, or repeat the one that they have.

    For a mayday that nobody called here, `cause` holds its trigger, its rule or activation, or where it was moved from.
    """
    candidates = cause.pop("candidates", [])
    yield from open_for_call(incident, context)
    call = completed(incident, call, context)
    numbered = incident.open_maydays.get(call.mayday or 0)
    if numbered and _is_someone_else(numbered, people_in(incident, call, context, None, candidates)[0]):
        numbered = None
    first = len(incident.maydays) + 1
    if call.real and incident.mode == "drill":
        yield DrillEnded(mayday=first)
    people = [_told_apart(incident, one, context) for one in people_in(incident, call, context, numbered, candidates)]
    earlier = (numbered or _open_for(incident, people[0])) if call.count else None
    first = earlier.known.call if earlier and earlier.number in incident.open_maydays else first
    people += _nameless(call, people, first, incident)
    for index, person in enumerate(people):
        same = _open_for(incident, person) or (numbered if index == 0 else None)
        fields = mayday_fields(incident, call, person, context, same, index == 0)
        if same and same.number in incident.open_maydays:
            is_a_call = cause.get("trigger") not in ("par", "missing") and not _same_activation(same, cause)
            needs_answer = is_a_call and bool(same.acknowledged_at and same.acknowledged_at <= context.at)
            yield MaydayRepeated(**fields, moved_from=cause.get("moved_from"), needs_answer=needs_answer)
        else:
            fields["with_them"] = [
                who(other) for other in people if other is not person and (other.member or other.name)
            ]
            yield MaydayDeclared(**fields | _numbering(incident, first) | cause)


def update(incident: Incident, call: UpdateMayday, context: ReportContext) -> Iterator[Fact]:
    became_real = call.real and incident.mode == "drill"
    given, call = call, completed(incident, call, context)
    try:
        # Only its number can say that a mayday was put down to the wrong person or unit.
        corrects_who = bool(call.mayday and given.member and not call.real and context.has_role(COMMAND_OR_DISPATCHER))
        mayday = mayday_meant(incident, call.mayday, None if corrects_who else call.member, context, may_name=True)
        people = people_in(incident, call, context, mayday, [])
        person, *others = sorted(people, key=lambda one: one.member != mayday.known.member)
        is_guess = call.member and not call.mayday and _is_someone_else(mayday, person)
        is_another = person.member and mayday.known.member not in (None, person.member)
        if is_guess or (is_another and not corrects_who):
            raise Unknown(f"mayday {mayday.number} is for {who(mayday.known)}; declare another for {person.member}")
        if became_real and mayday.ended_at:
            raise has_ended(mayday)
    except Refusal:
        if not call.real:
            raise
        yield from declare(incident, given, context)
        return
    fields = mayday_fields(incident, call, person, context, mayday, True, corrects_who=bool(is_another))
    if became_real:
        yield DrillEnded(mayday=mayday.number)
        fields |= {"operation": incident.operations + 1, "call": mayday.number}
    yield MaydayUpdated(**fields, became_real=became_real)
    if others:
        rest: dict[str, Any] = {"members": [one.member for one in others], "unparsed": {}}
        cleared = dict.fromkeys(["mayday", "member", "name", "radio", "count"])
        yield from declare(incident, call.model_copy(update=cleared | rest), context)
    for nameless in [] if mayday.ended_at else _nameless(call, people, fields["call"], incident):
        more = mayday_fields(incident, call, nameless, context, None, False)
        yield MaydayDeclared(**more | _numbering(incident, fields["call"]))


def take_over(incident: Incident, mayday: Mayday, source: str, context: ReportContext) -> Iterator[Fact]:
    """Declare here a mayday that was recorded at another incident, with its details. Doing it twice changes nothing."""
    known, moved_from = mayday.known, f"{source}#{mayday.number}"
    if moved_from in incident.moved_here:
        return
    said = known.model_dump(include={"unit", "member", "name", "radio", "reporting_unit", "unparsed", *DETAILS})
    call = DeclareMayday.model_construct(
        **said, channel=known.heard_on, real=mayday.mode == "live" and incident.mode == "drill"
    )
    yield from declare(
        incident, call, context, trigger=known.trigger, candidates=known.candidates, moved_from=moved_from
    )


def relay_button(incident: Incident, press: PressButton, context: ReportContext) -> Iterator[Fact]:
    """Pass on to dispatch a button that was sent to accountability's route."""
    yield from open_for_call(incident, context)
    yield relayed(press, context, pressed_by(press, sightings_of(incident, incident.host), context))


def _told_apart(incident: Incident, person: Identity, context: ReportContext) -> Identity:
    """Two units that both give an ID which nobody knows, such as `UNKNOWN`, are calling for two people."""
    other = _open_for(incident, person)
    if other and person.member and not is_known(incident, person.member, context):
        differ = (person.unit and other.units and person.unit not in other.units) or (
            person.name and other.known.name and not same_words(person.name, other.known.name)
        )
        if differ:
            return person._replace(member=None, name=person.name or f"member {bare(person.member)}")
    return person


def _open_for(incident: Incident, person: Identity) -> Mayday | None:
    for mayday in incident.open_maydays.values():
        known = mayday.known
        is_same_placeholder = (known.unit, known.name) == (person.unit, person.name) and str(known.name).startswith(
            "member "
        )
        if known.member == person.member and (person.member or is_same_placeholder):
            return mayday
    return None


def _nameless(call: MaydayCall, people: list[Identity], number: int, incident: Incident) -> list[Identity]:
    """Make up the people whom a call counts, beyond those that it names and those that its call has opened already."""
    earlier = sum(one.known.call == number for one in incident.maydays.values())
    lacking = (call.count or 0) - max(len(people), earlier)
    return [Identity(people[0].unit, None, None, people[0].candidates, []) for _ in range(lacking)]


def _same_activation(mayday: Mayday, cause: dict[str, Any]) -> bool:
    return mayday.known.activation is not None and mayday.known.activation == cause.get("activation")


def _is_someone_else(mayday: Mayday, person: Identity) -> bool:
    known = mayday.known
    if known.member and person.member:
        return known.member != person.member
    other_name = known.name and person.name and not same_words(known.name, person.name)
    return bool(other_name or (person.unit and mayday.units and person.unit not in mayday.units))


def _numbering(incident: Incident, call: int) -> dict[str, int]:
    operation = incident.operation or incident.operations + 1
    return {"mayday": len(incident.maydays) + 1, "operation": operation, "call": call}
