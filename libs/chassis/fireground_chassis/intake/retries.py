"""Tells a retry from a new report that uses the same id."""

from typing import Any

from fireground_contracts.problems import IdReused
from fireground_eventlog.stream import Stream

from .parse import ParsedReport


def earlier_answer(stream: Stream[Any], parsed: ParsedReport, agency: str) -> range | None:
    """If this report is a retry, return the `seq`s of the events that it was first answered with.

    An id that was used for another body is refused, unless the report is a call for help.
    """
    receipt = parsed.receipt(agency)
    answers = stream.receipts.get(receipt.id) if receipt else None
    if not (receipt and answers):
        return None
    seqs = answers.get(receipt.digest)
    if not parsed.never_refused:
        if seqs is None:
            raise IdReused(f"the id {parsed.id} was used for another report; give each its own")
        return seqs
    # A gateway whose counter restarts repeats an id and a body, so a call with no time is new once the first has ended.
    return seqs if seqs and (parsed.occurred_at or stream.decider.is_call_open(stream.state, seqs)) else None
