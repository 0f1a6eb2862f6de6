"""The report's pages on who was where: at each mayday, in each role, and person by person."""

from collections.abc import Iterator
from itertools import groupby

from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Heading, Paragraph, remark, table
from .figures import COUNTED_ELSEWHERE
from .model import AnalysedMayday, Analysis, Place, Position
from .wording import NONE, Wording, capital, counted, listed, spoken, stopwatch

FULL_TABLE = 12
"""With more units than this, a later mayday's table has only those that have changed."""


def who_was_where(analysis: Analysis, say: Wording) -> Iterator[Block]:
    called = [mayday for mayday in analysis.maydays if mayday.outcome not in COUNTED_ELSEWHERE]
    if called:
        yield Heading(text="Who was where")
    before: set[str] = set()
    for at, same_call in groupby(called, lambda mayday: mayday.declared_at):
        maydays = list(same_call)
        yield Heading(text=f"Mayday {', '.join(str(one.mayday) for one in maydays)}, at {say.clock(at)}", level=2)
        yield from (Paragraph(text=_account(one, say), leads=True) for one in maydays)
        scene, down = maydays[-1], {one.unit for one in maydays}
        near = [one for one in scene.positions if one.unit in down or one.seconds_inside is not None or one.roles]
        near += [one for one in scene.positions if one.assignment == "rit" and one not in near]
        near.sort(key=lambda one: (one.unit not in down, one.seconds_inside is None))
        unmoved = (
            [one for one in near if _whereabouts(one) in before and one.unit not in down] if near[FULL_TABLE:] else []
        )
        before = {_whereabouts(one) for one in near}
        if near:
            columns = {"Unit": 12.0, "Crew": 26, "Assignment": 18, "Place": 24, "Channel": 10, "Inside for": 10}
            yield table(columns, (_position(one, one.unit in down, say) for one in near if one not in unmoved))
        others: dict[str, list[str]] = {}
        for one in (one for one in scene.positions if one not in near):
            others.setdefault(as_words(one.assignment) or "no assignment", []).append(say.unit(one.unit))
        yield remark(
            listed(
                f"{counted(scene.personnel, 'person was', 'people were')} on the board.",
                unmoved and f"As at the mayday before: {', '.join(say.unit(one.unit) for one in unmoved)}.",
                *(f"Outside, {job}: {', '.join(units)}." for job, units in others.items()),
                scene.alone and f"With no unit: {', '.join(scene.alone)}.",
                by=" ",
            )
        )


def _whereabouts(position: Position) -> str:
    """Return a key that stays the same for as long as nothing about a crew changes but its time inside."""
    return position.model_dump_json(exclude={"seconds_inside"}) + str(position.seconds_inside is None)


def _account(mayday: AnalysedMayday, say: Wording) -> str:
    how = {"par": "Declared from a PAR", "missing": "Reported missing", "emergency_button": "By emergency button"}
    last = listed(mayday.last_known.division and f"division {mayday.last_known.division}", mayday.last_known.location)
    since = mayday.seconds_since_arrival
    parts = (
        capital(say.who(mayday)) + ("" if since is None else f", {spoken(since)} after the unit arrived"),
        how.get(mayday.trigger),
        mayday.reported_by and f"Called by {say.unit(mayday.reported_by)}",
        mayday.channel and f"On {mayday.channel}",
        mayday.location and f"Location: {mayday.location}",
        last and f"Last known: {last}",
        mayday.air_psi is not None and f"Air: {mayday.air_psi} psi",
        mayday.needs and f"Needs: {mayday.needs}",
        mayday.rits and f"RIT: {', '.join(map(say.unit, mayday.rits))}",
    )
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def _position(position: Position, is_down: bool, say: Wording) -> list[Cell | str]:
    return [
        Cell(text=say.unit(position.unit), tone="urgent" if is_down else "plain"),
        listed(position.count, ", ".join(position.members), by=": ") or NONE,
        listed(*dict.fromkeys(map(as_words, [position.assignment, *position.roles]))) or NONE,
        listed(position.division and f"division {position.division}", position.location) or NONE,
        position.channel or NONE,
        "outside" if position.seconds_inside is None else stopwatch(position.seconds_inside),
    ]


def by_person(analysis: Analysis, say: Wording) -> Iterator[Block]:
    if analysis.officers:
        yield Heading(text="Command and officers")
        officers = (
            [
                capital(as_words(one.role)),
                listed(say.unit(one.unit), ", ".join(one.names), by=": "),
                say.clock(one.start),
                say.clock(one.end),
            ]
            for one in analysis.officers
        )
        yield table({"Role": 22, "Unit": 48, "From": 15, "Until": 15}, officers)
    if not analysis.people:
        return
    yield Heading(text="Who was where, by person")
    rows: list[list[Cell | str | int]] = [
        [
            Cell(text=person.name or say.unit(person.member), aside=say.unit(person.member) if person.name else ""),
            "\n".join(
                _stay(place, say) for place in person.places if place.end > place.start or place is person.places[-1]
            ),
            say.clock(person.left_at),
            person.entries or NONE,
            stopwatch(person.seconds_inside if person.entries else None) + "*" * person.never_reported_out,
        ]
        for person in analysis.people
    ]
    yield table({"Member": 18, "From, with and where": 54, "Left": 10, "Entries": 8, "Inside": 10}, rows)
    yield remark(
        "People who were only counted are in their crew's figures."
        + " * Never logged as out." * any(person.never_reported_out for person in analysis.people)
    )


def _stay(place: Place, say: Wording) -> str:
    crew = say.unit(place.unit) if place.unit else "no crew"
    division = place.division and f"division {place.division}"
    where = listed(crew, as_words(place.assignment), division, place.location)
    return f"{say.clock(place.start)} {where}{' (inside)' * place.inside}"
