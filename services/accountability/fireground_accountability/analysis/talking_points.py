"""The first page's two lists: what went well, and what is worth talking through."""

from collections.abc import Iterator

from fireground_contracts.wording import as_words

from .figures import COUNTED_ELSEWHERE
from .model import AnalysedMayday, Analysis
from .scores import Result
from .wording import Wording, counted, some, spoken

PROMPT_RIT_SECONDS = 120
BRIEF_ALERT_SECONDS = 60
"""An alert that was cleared this soon was dealt with, and is no talking point."""
_GRAVE_ALERTS = {
    "inside_without_rit": "Crews were inside with no RIT standing by",
    "no_rit": "No RIT stood by during a mayday",
    "no_rescue_under_way": "No RIT was working an open mayday",
    "no_command": "Nobody was in command",
    "in_closed_zone": "A crew was in a closed zone",
    "still_inside": "Someone was still inside after the order to come out",
}


def went_well(analysis: Analysis, say: Wording) -> Iterator[str]:
    maydays = _maydays(analysis)
    answers = [one.seconds_to_acknowledge for one in maydays]
    if slowest := _slowest_within(answers, analysis.summary.acknowledge_within_seconds):
        yield f"Command answered {'every' if maydays[1:] else 'the'} mayday within {slowest}."
    if slowest := _slowest_within([one.seconds_to_rit for one in maydays if one.rits], PROMPT_RIT_SECONDS):
        yield f"A RIT was on its way within {slowest} of the call."
    for mayday in maydays[:3]:
        if mayday.outcome in ("rescued", "self_rescued") and mayday.injury != "fatal" and mayday.seconds_to_end:
            how = "was brought out" if mayday.outcome == "rescued" else "got out"
            unhurt = ", unhurt" if mayday.injury == "none" else ""
            yield f"For mayday {mayday.mayday}, {say.who(mayday)} {how} after {spoken(mayday.seconds_to_end)}{unhurt}."
    if met := _duties(analysis, "met"):
        yield f"{counted(len(met), 'required duty was', 'required duties were')} met: {_names(met, 12)}."
    if accounted := [str(par.par) for par in analysis.pars if par.all_accounted]:
        yield f"Everyone was accounted for at PAR {some(accounted)}."


def to_talk_through(analysis: Analysis, say: Wording) -> Iterator[str]:
    for mayday in _maydays(analysis):
        if mayday.seconds_to_acknowledge is None:
            yield f"No acknowledgement was logged for mayday {mayday.mayday}."
        elif mayday.seconds_to_acknowledge > analysis.summary.acknowledge_within_seconds:
            yield f"Mayday {mayday.mayday} was logged as answered after {spoken(mayday.seconds_to_acknowledge)}."
    phrases: dict[Result, str] = {"missed": "missed", "late": "done after the SOP's time", "declined": "declined"}
    for result, phrase in phrases.items():
        if duties := _duties(analysis, result):
            yield f"{counted(len(duties), 'duty was', 'duties were')} {phrase}: {_names(duties, 6)}."
    yield from _alerts(analysis, say)
    failed = [par for par in analysis.pars if par.all_accounted is False and not par.superseded]
    if short := [str(par.par) for par in failed if par.unanswered or par.discrepancies or not par.during_mayday]:
        yield f"Not everyone was accounted for at PAR {some(short, 20)}."
    longest, every = analysis.summary.longest_seconds_without_par, analysis.summary.par_every_seconds
    if longest and every and longest > every and analysis.mode != "history":
        yield f"Crews were inside for {spoken(longest)} with no PAR; one falls due every {spoken(every)}."
    if inside := [say.unit(crew.unit) for crew in analysis.crews if crew.never_reported_out]:
        yield f"The log has no later place for these crews, so they count as inside to the end: {some(inside)}."


def _alerts(analysis: Analysis, say: Wording) -> Iterator[str]:
    for kind, what in _GRAVE_ALERTS.items():
        for alert in (one for one in analysis.alerts if one.kind == kind):
            lasted = alert.seconds_to_clear
            if lasted is None or lasted > BRIEF_ALERT_SECONDS:
                yield f"{what}, from {say.clock(alert.raised_at)}{f' for {spoken(lasted)}' if lasted else ''}."
                break


def _maydays(analysis: Analysis) -> list[AnalysedMayday]:
    return [one for one in analysis.maydays if one.outcome not in COUNTED_ELSEWHERE and one.mode == analysis.mode]


def _slowest_within(times: list[float | None], limit: float) -> str | None:
    """If there are times, and each is known and within the limit, write the longest."""
    if not times or any(time is None or time > limit for time in times):
        return None
    return spoken(max(time or 1 for time in times))


def _duties(analysis: Analysis, result: Result) -> list[str]:
    return [one.task for one in analysis.obligations if one.level == "shall" and one.result == result]


def _names(tasks: list[str], most: int) -> str:
    return some([as_words(task) for task in dict.fromkeys(tasks)], most)
