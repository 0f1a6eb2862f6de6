"""A run's figures, as Markdown tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .checker.checks import CHECKS, Check, Plant
from .checker.effects import mayday_times
from .checker.evidence import Evidence, Verdict
from .checker.survival import seconds_to_report


def stages(evidence: Evidence) -> Iterator[str]:
    """Count and time the reports that were under way while each fault was in place."""
    maydays, rows = mayday_times(evidence), []
    for window in evidence.windows:
        told = [one for one in evidence.told if window.meets(one.sent_at, one.answered_at)]
        times = [one for one in maydays if window.meets(one[0], one[0] + max(one[1:]))]
        counts = (len(told), sum(one.tries > 1 for one in told), len(times))
        waits = ([one.answered_at - one.sent_at for one in told], [one[1] for one in times], [one[2] for one in times])
        slowest = (f"{max(seconds):.2f} s" if seconds else "–" for seconds in waits)
        reported = ", ".join(f"{seconds:.1f}" for seconds in seconds_to_report(evidence, window).values())
        lasted = f"{window.ended - window.began:.0f} s"
        rows.append([window.fault, lasted, *(f"{n:,}" for n in counts), *slowest, f"{reported} s" if reported else "–"])
    slow = ("slowest answer", "slowest mayday to dispatch", "to the webhook")
    return _table(["fault", "for", "reports", "retried", "maydays", *slow, "health, board, alert"], rows)


def checks(verdicts: Mapping[Check, Verdict], caught: Mapping[Plant, bool]) -> Iterator[str]:
    rows = []
    for check, verdict in verdicts.items():
        result = f"**FAILED** ({len(verdict.problems):,})" if verdict.problems else "holds"
        plants = [plant for plant in caught if plant.caught_by is check]
        planted = "; ".join(plant.name if caught[plant] else f"**MISSED**: {plant.name}" for plant in plants)
        rows.append([CHECKS[check], result, f"{verdict.looked_at:,} {verdict.note}", planted])
    return _table(["check", "result", "looked at", "planted, and caught"], rows)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    return (f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))
