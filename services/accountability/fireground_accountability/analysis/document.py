"""The analysis, laid out as a report for a review board."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from fireground_contracts.names import bare
from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Document, Heading, Paragraph, Tone, remark, table
from .chart import charts
from .front_page import front_page
from .model import AnalysedPar, Analysis, Entry
from .positions import by_person, who_was_where
from .scorecard import questions, scorecard
from .wording import NONE, Wording, capital, counted, listed, spoken, stopwatch

_TONES: dict[str, Tone] = {
    **dict.fromkeys(("mayday.declared", "emergency_button.pressed", "evacuation.ordered", "drill.ended"), "urgent"),
    **dict.fromkeys(("mayday.acknowledged", "mayday.terminated", "rit.deployed", "rit.reported"), "strong"),
    "alert.raised": "watch",
}
_BOOKKEEPING = ("task.", "timer.", "notification.", "alert.cleared", "cad.", "radio.")


def document(analysis: Analysis, most_entries: int | None = None) -> Document:
    say = Wording(analysis)
    parts: Sequence[Callable[[Analysis, Wording], Iterator[Block]]] = (
        front_page,
        _review,
        questions,
        _chart,
        scorecard,
        who_was_where,
        _pars,
        _crews,
        by_person,
        _alerts,
        _hindsight,
        partial(_timeline, most=most_entries),
    )
    stamps = {
        "drill": "Drill",
        "history": "Imported from CAD",
        "live": analysis.began_as_drill and "Drill that turned real",
    }
    return Document(
        title=f"Post-incident analysis: {bare(analysis.incident)}",
        subtitle=listed(capital(as_words(analysis.type)), analysis.address, by=" · "),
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
        par.during_mayday and "A mayday was open",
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
            as_words(crew.kind) or NONE,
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


def _timeline(analysis: Analysis, say: Wording, most: int | None) -> Iterator[Block]:
    shown = analysis.timeline[:most]
    extent = f"Only the first {len(shown):,} events fit here; the HTML report has all {len(analysis.timeline):,}."
    if len(shown) == len(analysis.timeline):
        extent = "Every event, in local time."
    yield Heading(text="Timeline")
    yield remark(f"{extent} In the references, A is accountability, D dispatch and N the notifier.", leads=True)
    yield table({"Time": 14, "Ref": 7, "What happened": 65, "Logged by": 14}, (_entry(one, say) for one in shown))


def _entry(entry: Entry, say: Wording) -> list[Cell | str]:
    tone = _TONES.get(entry.type, "quiet" if entry.type.startswith(_BOOKKEEPING) else "plain")
    return [
        Cell(text=say.clock(entry.at), aside=f"logged {say.clock(entry.was)}" if entry.was else ""),
        Cell(text=entry.ref, tone="quiet"),
        Cell(text=entry.text, tone="struck" if entry.in_error else tone, aside="entered in error" * entry.in_error),
        Cell(text=entry.actor, tone="quiet"),
    ]
