"""The SOP scorecard: each obligation, and how it came out."""

from collections.abc import Iterator

from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Heading, Paragraph, Tone, remark, table
from .figures import Obligation, Result
from .model import Analysis
from .wording import NONE, Wording, capital, listed, stopwatch

_SHALL: dict[Result, Tone] = {"met": "good", "late": "watch", "declined": "watch", "missed": "urgent"}
_CONSIDER: dict[Result, str] = {
    "met": "Done",
    "late": "Done",
    "declined": "Decided against",
    "not_needed": "Not taken up",
}
_COLUMNS = {"Section": 9.0, "Obligation": 41, "Opened": 10, "Due": 11, "EventSummary": 16, "Result": 13}


def scorecard(analysis: Analysis, say: Wording) -> Iterator[Block]:
    yield Heading(text="SOP scorecard", new_page=bool(analysis.obligations))
    if not analysis.obligations:
        yield Paragraph(text="Nothing in this incident called for a step of the procedure.")
        return
    tally = listed(*(f"{count} {as_words(result)}" for result, count in analysis.summary.shall.items() if count))
    if tally:
        yield Paragraph(text=f"Of what the procedure requires: {tally}.", leads=True)
    yield remark(
        "Missed means that no one logged it as done, and that it was overdue when the mayday or the incident ended."
        " † The SOP sets no time for this: the due time is only the software's default."
        f" A section of {NONE} marks a prompt of the software's, not the agency's policy.",
        leads=True,
    )
    groups = {
        "Command": [one for one in analysis.obligations if one.level == "shall" and one.owner == "command"],
        "Dispatch": [one for one in analysis.obligations if one.level == "shall" and one.owner == "dispatch"],
        "To consider: not scored": [one for one in analysis.obligations if one.level == "consider"],
    }
    for title, obligations in groups.items():
        if obligations:
            yield Heading(text=title, level=2)
            yield table(_COLUMNS, (_row(analysis, one, say) for one in obligations))


def _row(analysis: Analysis, one: Obligation, say: Wording) -> list[Cell | str]:
    mayday = next((mayday for mayday in analysis.maydays if mayday.mayday == one.mayday), None)
    is_double = mayday is not None and mayday.outcome == "duplicate"
    allowed = (one.due_at - mayday.declared_at).total_seconds() if mayday else 0
    was_over = (
        mayday and one.result == "missed" and mayday.seconds_to_end is not None and mayday.seconds_to_end <= allowed
    )
    about = listed(
        one.mayday and f"mayday {one.mayday}",
        "a duplicate" if is_double else was_over and "it ended before this was due",
        one.mode != analysis.mode and "in the drill",
        one.level == "consider" and one.owner == "dispatch" and "for dispatch",
        (one.by or (one.result == "not_needed" and one.level == "shall")) and one.reason,
        by=" · ",
    )
    return [
        one.section or NONE,
        Cell(text=one.text, aside=about),
        say.clock(one.opened_at),
        NONE if one.level == "consider" else say.clock(one.due_at) + "†" * one.due_is_default,
        Cell(text=say.clock(one.ended_at), aside=f"by {one.by}") if one.by else NONE,
        _result(one, is_moot=bool(is_double or was_over)),
    ]


def _result(one: Obligation, is_moot: bool) -> Cell:
    if one.level == "consider":
        return Cell(text=_CONSIDER.get(one.result, "Open"), tone="quiet")
    overdue = one.result == "late" and one.ended_at and f"by {stopwatch((one.ended_at - one.due_at).total_seconds())}"
    return Cell(
        text=capital(as_words(one.result)),
        tone="quiet" if is_moot else _SHALL.get(one.result, "quiet"),
        aside=overdue or "",
    )
