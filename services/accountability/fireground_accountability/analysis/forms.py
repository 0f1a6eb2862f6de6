"""ICS 211 and ICS 214, filled in from an incident's log. They have the standard forms' boxes, in our own layout."""

from collections.abc import Iterable, Iterator
from typing import Literal

from fireground_contracts.events import Event
from fireground_contracts.names import agency_of, bare
from fireground_contracts.subjects.crews import UnitAssigned
from fireground_contracts.wording import as_words

from .analyse import Setting, analyse
from .blocks import Block, Cell, Document, Heading, remark, table
from .model import Analysis, PersonTime
from .typesetting import PDF_ENTRIES, in_parts
from .wording import NONE, Wording, capital, listed

Form = Literal["ics-211", "ics-214"]
_TITLES = {"ics-211": "Incident check-in list (ICS 211)", "ics-214": "Activity log (ICS 214)"}
_LEADERS = ("officer", "captain", "lieutenant", "chief", "leader")
_NOT_NOTABLE = (
    "air.",
    "task.",
    "timer.",
    "notification.",
    "alert.",
    "radio.",
    "call.",
    "cisd.",
    "review.",
    "correction.",
    "report.",
)
_UNIT_FIELDS = ("unit", "reporting_unit", "units", "answers_for", "expected")
_FOR_EVERY_UNIT = ("evacuation.", "mayday.declared", "mayday.terminated", "incident.opened", "incident.closed")


def fill_in_form(events: Iterable[Event], setting: Setting, form: Form, unit: str | None) -> bytes:
    """Fill in a form, ready for `typeset`. With a unit, ICS 214 is that unit's log; without one it is command's."""
    events = list(events)
    analysis = analyse(events, setting)
    say = Wording(analysis)
    blocks = _check_in_list(analysis, events, say) if form == "ics-211" else _activity_log(analysis, events, unit, say)
    return in_parts(
        Document(
            title=_TITLES[form],
            subtitle=listed(capital(as_words(analysis.type)), analysis.address, by=" · "),
            agency=analysis.agency_name,
            stamp=listed(
                analysis.mode == "drill" and "Drill", analysis.status == "open" and "Incident still open", by=" · "
            ),
            footer=f"{form.replace('-', ' ').upper()} · {analysis.incident} · times in {analysis.timezone}",
            blocks=[*blocks, *_signature()],
        )
    )


def _check_in_list(analysis: Analysis, events: list[Event], say: Wording) -> Iterator[Block]:
    boxes = {
        "1. Incident name": _name(analysis),
        "2. Incident number": bare(analysis.incident),
        "3. Check-in location": "On scene",
        "4. Start date and time": say.moment(analysis.opened_at),
    }
    yield table(dict.fromkeys(boxes, 25), [list(boxes.values())])
    struck, assignments = {entry.id for entry in analysis.timeline if entry.in_error}, dict[str, str]()
    for event in sorted(events, key=lambda event: event.occurred_at):
        if isinstance(event.fact, UnitAssigned) and event.id not in struck:
            assignments.setdefault(event.fact.unit, as_words(event.fact.assignment))
    for officer in analysis.officers:
        assignments.setdefault(officer.unit, as_words(officer.role))
    crews = _crews(analysis)
    rows: list[list[Cell | str | int]] = [
        [
            agency_of(crew.unit),
            as_words(crew.kind) or NONE,
            Cell(text=bare(crew.unit), aside=", ".join(map(_called, crews.get(crew.unit, ())))),
            say.moment(crew.arrived_at),
            _leader(crews.get(crew.unit, [])),
            crew.count or NONE,
            assignments.get(crew.unit, NONE),
        ]
        for crew in analysis.crews
    ]
    rows += [
        [agency_of(one.member), "single resource", _called(one), say.moment(one.arrived_at), NONE, 1, NONE]
        for one in crews.get(None, ())
    ]
    yield Heading(text="Check-in information")
    columns = {"5. Agency": 11.0, "Kind": 12, "Resource": 20, "7. Checked in": 18, "8. Leader": 13, "9. People": 9}
    yield table(columns | {"15. Assignment": 17}, rows)


def _activity_log(analysis: Analysis, events: list[Event], unit: str | None, say: Wording) -> Iterator[Block]:
    roles = [one for one in analysis.officers if (one.unit == unit if unit else one.role == "command")]
    holders = [unit] if unit else list(dict.fromkeys(one.unit for one in roles))
    boxes = {
        "1. Incident name": _name(analysis),
        "2. Operational period": f"{say.moment(analysis.opened_at)} to {say.moment(analysis.ends_at)}",
        "3. Name": listed(*map(say.unit, holders)) or NONE,
        "4. ICS position": listed(*dict.fromkeys(capital(as_words(one.role)) for one in roles)) or NONE,
        "5. Home agency": agency_of(unit) if unit and say.unit(unit) == unit else analysis.agency_name,
    }
    yield table(dict(zip(boxes, (22, 28, 16, 17, 17), strict=True)), [list(boxes.values())])
    yield Heading(text="6. Resources assigned")
    if unit:
        members = [one for one in analysis.people if any(place.unit == unit for place in one.places)]
        resources = [[_called(one), one.role or NONE, agency_of(one.member)] for one in members]
    else:
        resources = [[bare(crew.unit), as_words(crew.kind) or NONE, agency_of(crew.unit)] for crew in analysis.crews]
    yield table({"Name": 40, "ICS position or kind": 30, "Home agency": 30}, resources)
    theirs = {event.id for event in events if unit is None or _concerns(event, unit)}
    entries = [
        entry
        for entry in analysis.timeline
        if entry.id in theirs and not entry.in_error and not entry.type.startswith(_NOT_NOTABLE)
    ]
    yield Heading(text="7. Activity log")
    if entries[PDF_ENTRIES:]:
        yield remark(f"Only the first {PDF_ENTRIES:,} of {len(entries):,} activities fit here.")
    rows = ([f"{entry.at.day} {entry.at:%b %H:%M:%S}", entry.text] for entry in entries[:PDF_ENTRIES])
    yield table({"Date and time": 18, "Notable activities": 82}, rows)


def _concerns(event: Event, unit: str) -> bool:
    named = [vars(event.fact).get(field) for field in _UNIT_FIELDS]
    return event.type.startswith(_FOR_EVERY_UNIT) or any(
        unit in one if isinstance(one, list) else unit == one for one in named
    )


def _signature() -> Iterator[Block]:
    yield Heading(text="Prepared by")
    yield table({"Name": 28, "Position or title": 24, "Signature": 28, "Date and time": 20}, [["\n"] * 4])
    yield remark("Filled in from the log, with its corrections. Boxes that the log cannot fill are left out.")


def _crews(analysis: Analysis) -> dict[str | None, list[PersonTime]]:
    """Group people by the unit that they arrived with."""
    crews: dict[str | None, list[PersonTime]] = {}
    for person in analysis.people:
        crews.setdefault(person.places[0].unit, []).append(person)
    return crews


def _leader(crew: list[PersonTime]) -> str:
    leaders = [one for one in crew if len(crew) == 1 or any(word in (one.role or "").casefold() for word in _LEADERS)]
    return _called(leaders[0]) if leaders else NONE


def _called(person: PersonTime) -> str:
    return person.name or f"member {bare(person.member)}"


def _name(analysis: Analysis) -> str:
    return analysis.address or bare(analysis.incident)
