"""The PARs: their gaps, and the gaps between them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from fireground_contracts.events import Event
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayTerminated
from fireground_contracts.subjects.par import ParCompleted, ParReported, ParUnanswered

from ..domain.history import History
from .figures import par_figures, seconds
from .model import AnalysedPar
from .movements import Span


def analysed_pars(history: History, happened: list[Event], inside: list[Span]) -> Iterator[AnalysedPar]:
    missed: defaultdict[int | None, Counter[str]] = defaultdict(Counter)
    discrepancies: defaultdict[int | None, dict[str, str]] = defaultdict(dict)
    down: set[int] = set()
    during_mayday = set()
    for fact in (event.fact for event in happened):
        if isinstance(fact, MaydayDeclared):
            down.add(fact.mayday)
        elif isinstance(fact, MaydayTerminated):
            down.discard(fact.mayday)
        elif isinstance(fact, DrillEnded):
            down &= {fact.mayday}
        elif isinstance(fact, ParCompleted) and down:
            during_mayday.add(fact.par)
        elif isinstance(fact, ParUnanswered):
            missed[fact.par][fact.unit] += 1
        elif isinstance(fact, ParReported):
            discrepancies[fact.par] |= fact.discrepancies
    last = inside[0][0] if inside else None
    held = (
        par_figures(history, number) for number, call in history.pars.items() if not history.in_error(call.started.id)
    )
    for par in sorted(held, key=lambda par: par.started_at):
        yield AnalysedPar(
            **vars(par),
            seconds_since_last=seconds(last, par.started_at) if last and last <= par.started_at else None,
            during_mayday=par.par in during_mayday,
            missed_calls=missed[par.par],
            discrepancies=discrepancies[par.par],
        )
        last = par.started_at


def longest_without_par(inside: list[Span], pars: list[datetime]) -> float | None:
    marks = ([start, *(at for at in pars if start < at < end), end] for start, end in inside)
    return max((seconds(*gap) or 0 for span in marks for gap in pairwise(span)), default=None)
