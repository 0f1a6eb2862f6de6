"""The SOP scorecard: each duty, and how it came out. The questions for the review are here too."""

from collections.abc import Iterator

from fireground_contracts.wording import as_words

from .blocks import Block, Cell, Heading, Paragraph, Tone, remark, table
from .model import Analysis
from .scores import Obligation, Result
from .wording import NONE, Wording, capital, listed, stopwatch

_TONES: dict[Result, Tone] = {"met": "good", "late": "watch", "declined": "watch", "missed": "urgent"}
_CONSIDERED: dict[Result, str] = {"met": "Done", "late": "Done", "declined": "Decided against", "open": "Open"}
_COLUMNS = {"Section": 15.0, "Duty": 37, "Opened": 10, "Due": 10, "Done": 14, "Result": 14}


def questions(analysis: Analysis, say: Wording) -> Iterator[Block]:
    if not analysis.questions:
        return
    yield Heading(text="Questions for the review")
    yield remark(
        "The log cannot show whether these were done, and they count neither for nor against anyone."
        " The reviewer settles each with a time and a source, such as the radio recording.",
        leads=True,
    )
    rows: list[list[Cell | str]] = [
        [
            f"{one.owner} {one.number}",
            one.section or NONE,
            Cell(text=one.text, aside=_about(analysis, one)),
            say.clock(one.opened_at),
        ]
        for one in analysis.questions
    ]
    yield table({"Duty": 14, "Section": 16, "Was this done?": 58, "From": 12}, rows)


def scorecard(analysis: Analysis, say: Wording) -> Iterator[Block]:
    yield Heading(text="SOP scorecard")
    if not (analysis.obligations or analysis.conduct):
        yield Paragraph(text="Nothing in this incident called for a step of the procedure.")
        return
    tally = listed(*(f"{count} {as_words(result)}" for result, count in analysis.summary.shall.items() if count))
    if tally:
        yield Paragraph(text=f"Of what the procedure requires: {tally}.", leads=True)
    yield remark(
        "Missed means that the log would show the duty if it had been done, and does not. Unrecorded means that only a"
        " tick could show it. A duty is due, and can be late, only where the SOP states a time."
        f" A section of {NONE} marks a prompt of the software's, not the agency's policy.",
        leads=True,
    )
    groups: dict[str, list[Obligation]] = {"Command": [], "Dispatch": []}
    for one in analysis.obligations:
        if one.level == "shall":
            groups.setdefault(capital(as_words(one.role or one.owner)), []).append(one)
    groups["To consider: not scored"] = [one for one in analysis.obligations if one.level == "consider"]
    for title, duties in groups.items():
        if duties:
            yield Heading(text=title, level=2)
            yield table(_COLUMNS, (_row(analysis, one, say) for one in duties))
    if analysis.conduct:
        yield Heading(text="Standing conduct: not scored", level=2)
        rows = ((one.section or NONE, one.text, capital(as_words(one.role or one.owner))) for one in analysis.conduct)
        yield table({"Section": 15, "Duty": 71, "Whose": 14}, dict.fromkeys(rows))


def _row(analysis: Analysis, one: Obligation, say: Wording) -> list[Cell | str]:
    is_done = one.result in ("met", "late", "declined")
    has_a_reason = is_done or one.settled_by or (one.result == "not_needed" and one.level == "shall")
    by = f"says {one.settled_by}" if one.settled_by else one.by and f"by {one.by}"
    return [
        one.section or NONE,
        Cell(text=one.text, aside=listed(_about(analysis, one), has_a_reason and one.reason, by=" · ")),
        say.clock(one.opened_at),
        NONE if one.due_is_default else say.clock(one.due_at),
        Cell(text=say.clock(one.ended_at if is_done else None), aside=by or ""),
        _result(one),
    ]


def _about(analysis: Analysis, one: Obligation) -> str:
    return listed(
        one.mayday and f"mayday {one.mayday}",
        one.round and f"round {one.round}",
        one.mode != analysis.mode and "in the drill",
        one.level == "consider" and (one.role or one.owner) != "command" and f"for {as_words(one.role or one.owner)}",
        by=" · ",
    )


def _result(one: Obligation) -> Cell:
    if one.level == "consider":
        return Cell(text=_CONSIDERED.get(one.result, "Not logged"), tone="quiet")
    overdue = one.result == "late" and one.ended_at and f"by {stopwatch((one.ended_at - one.due_at).total_seconds())}"
    return Cell(text=capital(as_words(one.result)), tone=_TONES.get(one.result, "quiet"), aside=overdue or "")
