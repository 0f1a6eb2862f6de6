"""The report's first page: what happened, the maydays' times, and what is worth talking through."""

from collections.abc import Iterator

from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Heading, Paragraph, Points, Tiles, remark, table
from .model import AnalysedMayday, Analysis
from .wording import NONE, Wording, capital, counted, listed, spoken, stopwatch

POINTS_SHOWN = 8


def front_page(analysis: Analysis, say: Wording) -> Iterator[Block]:
    summary = analysis.summary
    length = (analysis.ends_at - analysis.opened_at).total_seconds()
    owed = sum(summary.shall.values()) - summary.shall["not_needed"]
    done = summary.shall["met"] + summary.shall["late"]
    yield Tiles(
        tiles=[
            Cell(
                text=spoken(length if length < 60 else length // 60 * 60),
                aside="opening to " + ("closing" if analysis.closed_at else "last entry"),
            ),
            Cell(text=str(summary.units), aside="unit on scene" if summary.units == 1 else "units on scene"),
            Cell(text=str(summary.most_personnel or NONE), aside="people at the peak"),
            Cell(
                text=str(summary.maydays),
                aside="mayday" if summary.maydays == 1 else "maydays",
                tone="urgent" if summary.maydays else "plain",
            ),
            Cell(text=f"{done} of {owed}" if owed else NONE, aside="obligations done"),
        ]
    )
    yield Heading(text="Summary")
    yield Paragraph(text=_story(analysis, say))
    if analysis.maydays:
        columns = {"Mayday": 27.0, "Called": 11, "Acknowledged": 14, "RIT sent": 10, "Located": 10, "Ended": 9}
        yield table(columns | {"Outcome": 17}, (_mayday(analysis, one, say) for one in analysis.maydays))
        shared = any(one.located_with for one in analysis.maydays)
        yield remark(
            f"Times are minutes and seconds from the call; {NONE} means that none was logged."
            + " * One report of “located” came while that RIT served several maydays." * shared
        )
    if points := list(_points(analysis, say)):
        yield Heading(text="To talk through")
        more = [f"{len(points) - POINTS_SHOWN} more are in the pages that follow."] if points[POINTS_SHOWN:] else []
        yield Points(points=points[:POINTS_SHOWN] + more)
    yield remark(
        "This report is for learning, not for blame. It shows what was logged: something done on the radio and never"
        " entered appears here as not done, so check it against the recording and with those who were there."
    )


def outcome_of(mayday: AnalysedMayday) -> str:
    return capital(as_words(mayday.outcome)) or ("Still open" if mayday.is_open else "Drill ended")


def _story(analysis: Analysis, say: Wording) -> str:
    closing = f"closed on {say.moment(analysis.closed_at)}" if analysis.closed_at else "is still open"
    if analysis.closed_at and analysis.closed_at.date() == analysis.opened_at.date():
        closing = f"closed at {say.clock(analysis.closed_at)}"
    guests = [one for one in analysis.agencies if not analysis.incident.startswith(f"{one}:")]
    corrections = sum(not one.superseded for one in analysis.corrections)
    review = {"required": "A review is required, and is not yet complete.", "completed": "The review is complete."}
    return listed(
        f"The incident opened on {say.moment(analysis.opened_at)} and {closing}.",
        analysis.alarm > 1 and f"It reached alarm {analysis.alarm}.",
        guests and f"Other agencies: {', '.join(guests)}.",
        not analysis.maydays and "No mayday was logged.",
        f"{counted(len(analysis.pars), 'PAR was', 'PARs were')} started." if analysis.pars else "No PAR was logged.",
        f"The scorecard follows “{analysis.procedure}”, as that stood at the opening.",
        corrections and f"The figures use {counted(corrections, 'correction')} made afterwards.",
        review.get(analysis.review.status),
        by=" ",
    )


def _mayday(analysis: Analysis, mayday: AnalysedMayday, say: Wording) -> list[Cell | str]:
    is_drill = mayday.mode != analysis.mode
    grave = mayday.is_open or mayday.injury == "fatal" or mayday.outcome in ("recovered", "effort_terminated")
    return [
        Cell(
            text=f"{mayday.mayday}. {say.who(mayday)}",
            tone="quiet" if is_drill or mayday.outcome == "duplicate" else "strong",
            aside=listed(is_drill and "in the drill", as_words(mayday.cause), (mayday.location or "")[:80]),
        ),
        say.clock(mayday.declared_at),
        stopwatch(mayday.seconds_to_acknowledge),
        stopwatch(mayday.seconds_to_rit),
        stopwatch(mayday.seconds_to_locate) + "*" * bool(mayday.located_with),
        stopwatch(mayday.seconds_to_end),
        Cell(
            text=outcome_of(mayday),
            tone="urgent" if grave else "plain",
            aside="no injury" if mayday.injury == "none" else mayday.injury or "",
        ),
    ]


def _points(analysis: Analysis, say: Wording) -> Iterator[str]:
    for mayday in analysis.maydays:
        if mayday.seconds_to_acknowledge is None and mayday.outcome != "duplicate":
            yield f"No acknowledgement was logged for mayday {mayday.mayday}."
    shall = [one for one in analysis.obligations if one.level == "shall"]
    for result, phrase in (
        ("missed", "not logged as done"),
        ("late", "done after the due time"),
        ("declined", "declined"),
    ):
        if tasks := [one for one in shall if one.result == result]:
            names = list(dict.fromkeys(as_words(one.task) for one in tasks))
            ours = sum(one.due_is_default for one in tasks) if result == "late" else 0
            caveat = ours and "The SOP itself sets no time" + ("." if ours == len(tasks) else f" for {ours} of these.")
            shown = listed(*names[:6], names[6:] and f"and {len(names) - 6} more")
            yield listed(
                f"{counted(len(tasks), 'obligation was', 'obligations were')} {phrase}: {shown}.", caveat, by=" "
            )
    failed = [par for par in analysis.pars if par.all_accounted is False and not par.superseded]
    if short := [str(par.par) for par in failed if par.unanswered or par.discrepancies or not par.during_mayday]:
        yield f"Not everyone was accounted for at PAR {', '.join(short[:20])}."
    longest, every = analysis.summary.longest_seconds_without_par, analysis.summary.par_every_seconds
    if longest and every and longest > every and analysis.mode != "history":
        yield f"Crews were inside for {spoken(longest)} with no PAR; one falls due every {spoken(every)}."
    if inside := [say.unit(crew.unit) for crew in analysis.crews if crew.never_reported_out]:
        shown = listed(*inside[:10], inside[10:] and f"and {len(inside) - 10} more")
        yield f"Not logged as out of the hazard zone: {shown}."
