"""The analysis, laid out as a report for a review board."""

from collections.abc import Iterator
from itertools import groupby

from fireground_contracts.names import bare

from .blocks import Block, Cell, Document, Heading, Paragraph, Tone, remark, table
from .chart import charts
from .front_page import front_page
from .model import AnalysedMayday, AnalysedPar, Analysis, Entry, Position
from .scorecard import scorecard
from .wording import NONE, Wording, capital, counted, listed, spoken, stopwatch, words

_TONES: dict[str, Tone] = {
    **dict.fromkeys(("mayday.declared", "emergency_button.pressed", "evacuation.ordered", "drill.ended"), "urgent"),
    **dict.fromkeys(("mayday.acknowledged", "mayday.terminated", "rit.deployed", "rit.reported"), "strong"),
    "alert.raised": "watch",
}
_BOOKKEEPING = ("task.", "timer.", "notification.", "alert.cleared")


def document(analysis: Analysis) -> Document:
    say = Wording(analysis)
    parts = (front_page, _review, _chart, scorecard, _maydays, _pars, _crews, _alerts, _hindsight, _timeline)
    stamps = {
        "drill": "Drill",
        "history": "Imported from CAD",
        "live": analysis.began_as_drill and "Drill that turned real",
    }
    return Document(
        title=f"Post-incident analysis: {bare(analysis.incident)}",
        subtitle=listed(capital(words(analysis.type)), analysis.address, by=" · "),
        agency=analysis.agency_name,
        stamp=listed(stamps[analysis.mode], analysis.status == "open" and "Incident still open", by=" · "),
        footer=f"{analysis.incident} · times in {analysis.timezone} · {counted(len(analysis.timeline), 'event')}"
        f" · profile {analysis.profile.name} {analysis.profile.version}",
        blocks=[block for part in parts for block in part(analysis, say)],
    )


def _review(analysis: Analysis, say: Wording) -> Iterator[Block]:
    review = analysis.review
    if review.completed_at:
        yield Heading(text="Findings of the review")
        yield Paragraph(text=review.findings or "", aside=f"{review.author}, {say.moment(review.completed_at)}")
    if review.actions:
        rows = (
            [one.text, one.owner or NONE, f"{one.due.day} {one.due:%b %Y}" if one.due else NONE]
            for one in review.actions
        )
        yield table({"Action": 60, "Owner": 25, "Due": 15}, rows)


def _chart(analysis: Analysis, say: Wording) -> Iterator[Block]:
    if analysis.crews:
        yield Heading(text="The fireground, unit by unit")
        yield from charts(analysis)


def _maydays(analysis: Analysis, say: Wording) -> Iterator[Block]:
    called = [mayday for mayday in analysis.maydays if mayday.outcome != "duplicate"]
    if called:
        yield Heading(text="Who was where")
    for at, same_call in groupby(called, lambda mayday: mayday.declared_at):
        maydays = list(same_call)
        yield Heading(text=f"Mayday {', '.join(str(one.mayday) for one in maydays)}, at {say.clock(at)}", level=2)
        yield from (Paragraph(text=_account(one, say), leads=True) for one in maydays)
        scene, down = maydays[-1], {one.unit for one in maydays}
        near = [one for one in scene.positions if one.unit in down or one.seconds_inside is not None or one.roles]
        near += [one for one in scene.positions if one.assignment == "rit" and one not in near]
        near.sort(key=lambda one: (one.unit not in down, one.seconds_inside is None))
        if near:
            columns = {"Unit": 12.0, "Crew": 26, "Assignment": 18, "Place": 24, "Channel": 10, "Inside for": 10}
            yield table(columns, (_position(one, one.unit in down, say) for one in near))
        others: dict[str, list[str]] = {}
        for one in (one for one in scene.positions if one not in near):
            others.setdefault(words(one.assignment) or "no assignment", []).append(say.unit(one.unit))
        yield remark(
            listed(
                f"{counted(scene.personnel, 'person was', 'people were')} on the board.",
                *(f"Outside, {job}: {', '.join(units)}." for job, units in others.items()),
                scene.alone and f"With no unit: {', '.join(scene.alone)}.",
                by=" ",
            )
        )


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
        listed(*dict.fromkeys(map(words, [position.assignment, *position.roles]))) or NONE,
        listed(position.division and f"division {position.division}", position.location) or NONE,
        position.channel or NONE,
        "outside" if position.seconds_inside is None else stopwatch(position.seconds_inside),
    ]


def _pars(analysis: Analysis, say: Wording) -> Iterator[Block]:
    longest = analysis.summary.longest_seconds_without_par
    if analysis.pars or longest:
        yield Heading(text="PARs")
    if analysis.pars:
        columns = {"PAR": 6.0, "Started": 12, "Since the last": 14, "Took": 9, "Called": 8, "Result": 51}
        yield table(columns, (_par(par, say) for par in analysis.pars))
    if longest:
        first = " The first PAR's gap runs from the first entry." * bool(analysis.pars)
        yield remark(f"The longest stretch with crews inside and no PAR was {spoken(longest)}.{first}")


def _par(par: AnalysedPar, say: Wording) -> list[Cell | str | int]:
    results = {True: "All accounted for", False: "Not all accounted for", None: "Not completed"}
    gaps = listed(
        par.unanswered and f"No answer from {', '.join(map(say.unit, par.unanswered))}",
        *(f"{say.unit(unit)} missed {counted(calls, 'call')}" for unit, calls in par.missed_calls.items()),
        *(f"{say.unit(unit)} {why}" for unit, why in par.discrepancies.items()),
        by="; ",
    )
    text = "Replaced by the next" if par.superseded else results[par.all_accounted]
    result = Cell(text=text, tone="good" if par.all_accounted else "watch", aside=gaps)
    return [
        par.par,
        say.clock(par.started_at),
        stopwatch(par.seconds_since_last),
        stopwatch(par.seconds),
        par.expected,
        result,
    ]


def _crews(analysis: Analysis, say: Wording) -> Iterator[Block]:
    if not analysis.crews:
        return
    yield Heading(text="Time inside, by crew")
    columns = {
        "Unit": 16.0,
        "Kind": 16,
        "Crew": 7,
        "Arrived": 15,
        "Left": 15,
        "Entries": 8,
        "Inside": 11,
        "Longest": 11,
    }
    rows: list[list[Cell | str | int]] = [
        [
            say.unit(crew.unit),
            words(crew.kind) or NONE,
            crew.count or NONE,
            say.clock(crew.arrived_at),
            say.clock(crew.left_at),
            crew.entries or NONE,
            stopwatch(crew.seconds_inside if crew.entries else None) + "*" * crew.never_reported_out,
            stopwatch(crew.longest_seconds_inside if crew.entries else None),
        ]
        for crew in analysis.crews
    ]
    yield table(columns, rows)
    if any(crew.never_reported_out for crew in analysis.crews):
        yield remark(f"* Never logged as out, so counted up to {say.clock(analysis.ends_at)}.")


def _alerts(analysis: Analysis, say: Wording) -> Iterator[Block]:
    if analysis.alerts:
        yield Heading(text="Alerts that the board showed")
        rows = ([say.clock(one.raised_at), one.text, stopwatch(one.seconds_to_clear)] for one in analysis.alerts)
        yield table({"Raised": 15, "Alert": 71, "Cleared after": 14}, rows)


def _hindsight(analysis: Analysis, say: Wording) -> Iterator[Block]:
    entries = {entry.ref: entry.text for entry in analysis.timeline}
    if analysis.corrections:
        yield Heading(text="Corrections")
        rows: list[list[Cell | str]] = [
            [
                f"{one.ref}: {entries.get(one.ref or '', one.type)}",
                say.clock(one.was),
                Cell(
                    text="Entered in error" if one.in_error else say.clock(one.time),
                    tone="struck" if one.superseded else "strong",
                    aside="corrected again" * one.superseded,
                ),
                Cell(text=one.reason, aside=f"{one.author}, {say.moment(one.recorded_at)}"),
            ]
            for one in analysis.corrections
        ]
        yield table({"Entry": 34, "As logged": 12, "As corrected": 15, "Reason": 39}, rows)
    if analysis.notes:
        yield Heading(text="Notes")
    for note in analysis.notes:
        about = note.ref and f"on {note.ref}"
        signed = listed(
            note.author, say.moment(note.recorded_at), about, note.reason, note.in_error and "entered in error"
        )
        yield Paragraph(text=note.text, tone="struck" if note.in_error else "plain", aside=signed)


def _timeline(analysis: Analysis, say: Wording) -> Iterator[Block]:
    yield Heading(text="Timeline")
    yield remark(
        "Every event, in local time. In the references, A is accountability, D dispatch and N the notifier.", leads=True
    )
    yield table(
        {"Time": 14, "Ref": 7, "What happened": 65, "Logged by": 14}, (_entry(one, say) for one in analysis.timeline)
    )


def _entry(entry: Entry, say: Wording) -> list[Cell | str]:
    tone = _TONES.get(entry.type, "quiet" if entry.type.startswith(_BOOKKEEPING) else "plain")
    return [
        Cell(text=say.clock(entry.at), aside=f"logged {say.clock(entry.was)}" if entry.was else ""),
        Cell(text=entry.ref, tone="quiet"),
        Cell(text=entry.text, tone="struck" if entry.in_error else tone, aside="entered in error" * entry.in_error),
        Cell(text=entry.actor, tone="quiet"),
    ]
