"""The report's first page: what happened, what went well, and what is worth talking through."""

from collections.abc import Iterator

from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Heading, Paragraph, Points, Tiles, remark, table
from .figures import COUNTED_ELSEWHERE
from .model import AnalysedMayday, Analysis, Evacuation
from .scores import DONE, SCORED
from .talking_points import to_talk_through, went_well
from .wording import NONE, Wording, capital, counted, listed, some, spoken, stopwatch

POINTS_SHOWN = 8


def front_page(analysis: Analysis, say: Wording) -> Iterator[Block]:
    summary = analysis.summary
    length = (analysis.ends_at - analysis.opened_at).total_seconds()
    done = sum(summary.shall[result] for result in DONE)
    scored = sum(summary.shall[result] for result in SCORED)
    asked = summary.shall["unrecorded"] and f"{summary.shall['unrecorded']} to ask"
    yield Tiles(
        tiles=[
            Cell(
                text=spoken(length if length < 60 else round(length / 60) * 60),
                aside="opening to " + ("closing" if analysis.closed_at else "last entry"),
            ),
            Cell(text=str(summary.units), aside="unit on scene" if summary.units == 1 else "units on scene"),
            Cell(text=str(summary.most_personnel or NONE), aside="people at the peak"),
            Cell(
                text=str(summary.maydays),
                aside="mayday" if summary.maydays == 1 else "maydays",
                tone="urgent" if summary.maydays else "plain",
            ),
            Cell(text=f"{done} of {scored}" if scored else NONE, aside=listed("duties done", asked)),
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
    for evacuation in analysis.evacuations[:3]:
        yield Paragraph(text=_evacuation(evacuation, say), tone="strong")
    for heading, points in (("What went well", went_well), ("To talk through", to_talk_through)):
        if found := list(points(analysis, say)):
            more = [f"{len(found) - POINTS_SHOWN} more are in the pages that follow."] if found[POINTS_SHOWN:] else []
            yield Heading(text=heading)
            yield Points(points=found[:POINTS_SHOWN] + more)
    yield remark(
        "This report is for learning, not for blame. It shows what was logged, so check it against the recording and"
        " with those who were there."
    )


def _evacuation(evacuation: Evacuation, say: Wording) -> str:
    times = [one.seconds_to_out for one in evacuation.inside]
    never_out = [say.unit(one.unit) for one in evacuation.inside if one.seconds_to_out is None]
    inside = f"{counted(len(times), 'unit was', 'units were')} inside"
    if never_out:
        result = f"{inside}. Never logged as out: {some(never_out)}."
    elif times:
        result = f"{inside}, and all were out after {spoken(max(one or 0 for one in times))}."
    else:
        result = "Nobody was logged as inside."
    reason = f" ({evacuation.text[:120].rstrip('.')})" if evacuation.text else ""
    ending = evacuation.ended_at and f"It ended at {say.clock(evacuation.ended_at)}."
    return listed(f"An evacuation was ordered at {say.clock(evacuation.ordered_at)}{reason}.", result, ending, by=" ")


def _command(analysis: Analysis, say: Wording) -> str:
    commanders = [
        f"{say.unit(one.unit)}{f' ({one.names[0]})' if len(one.names) == 1 else ''} from {say.clock(one.start)}"
        for one in analysis.officers
        if one.role == "command"
    ]
    return f"In command: {', then '.join(commanders[:6])}." if commanders else "Nobody was logged as in command."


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
        _command(analysis, say),
        analysis.alarm > 1 and f"It reached alarm {analysis.alarm}.",
        guests and f"Other agencies: {', '.join(guests)}.",
        not analysis.maydays and "No mayday was logged.",
        f"The log has {counted(len(analysis.pars), 'PAR')}." if analysis.pars else "No PAR was logged.",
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
            tone="quiet" if is_drill or mayday.outcome in COUNTED_ELSEWHERE else "strong",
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
