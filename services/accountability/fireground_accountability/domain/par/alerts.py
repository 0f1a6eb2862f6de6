"""When a PAR is due or overdue, and which crews have not answered as the board expects."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.names import bare
from fireground_contracts.wording import as_words, only_if
from fireground_sop.engine.alerts import AlertCondition

from ..state import Incident


def next_par_at(incident: Incident) -> datetime | None:
    """Return when the next routine PAR is due. None is while nobody is inside."""
    every = incident.profile.par.every
    if every and incident.first_entry_at and incident.anyone_inside:
        return max(incident.first_entry_at, incident.last_par_at or incident.first_entry_at) + every
    return None


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    profile = incident.profile
    for unit, answers in incident.par_answers.items():
        if not (answers.discrepancy or answers.longest_silence):
            continue
        # A crew that has left can answer no more, so its alerts last only as long as any doubt about its people.
        if not (incident.crews[unit].on_scene or unit in incident.doubts):
            continue
        if answers.discrepancy:
            text = f"{bare(unit)} {answers.discrepancy}"
            yield AlertCondition("par_discrepancy", text, unit=unit, par=answers.discrepancy_in_par)
        calls_allowed = profile.limits.par_calls if incident.crews[unit].on_scene else 1
        if answers.longest_silence >= calls_allowed:
            text = f"{bare(unit)} does not answer the PAR"
            yield AlertCondition("par_unanswered", text, unit=unit, par=answers.silent_in_par)
    if par := incident.par:
        due = par.started_at + profile.timers.par_overdue
        yield AlertCondition("par_overdue", f"PAR {par.number} is not complete", due, par=par.number)
    if occasions := [name for _, name in incident.par_occasions if name in profile.par.after or name == "zone_closed"]:
        counted = [
            as_words(name) + only_if(times > 1, f" ({times} times)") for name, times in Counter(occasions).items()
        ]
        yield AlertCondition("par_due", f"A PAR is due: {', '.join(counted)}", renews=True)
    elif incident.par_is_due:
        yield AlertCondition("par_due", "A PAR is due")
    elif next_at := next_par_at(incident):
        yield AlertCondition("par_due", "A PAR is due", next_at)
