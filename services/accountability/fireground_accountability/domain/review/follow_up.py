"""What must follow a mayday or a rescue: a review, and the offer of support."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.incidents import IncidentClosed
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.review import CisdRecommended, ReviewRequired

from ..state import Incident
from ..subject import Subject

_GRAVE_REASONS = {
    "injured": "a member was injured",
    "fatal": "a member died",
    "recovered": "a member was recovered",
    "effort_terminated": "a rescue effort was terminated",
}


def after_mayday(incident: Incident, ending: MaydayTerminated) -> Iterator[Fact]:
    if ending.outcome in ("duplicate", "moved"):
        return
    grave = [reason for word, reason in _GRAVE_REASONS.items() if word in (ending.injury, ending.outcome)]
    operation = incident.maydays[ending.mayday].known.operation
    rit_went_in = any(
        mayday.rit_at and (mayday.number == ending.mayday or mayday.outcome == "duplicate")
        for mayday in incident.maydays.values()
        if mayday.known.operation == operation
    )
    reasons = ["a mayday was declared", *(["a RIT was deployed"] if rit_went_in else []), *grave]
    false_alarm = ending.outcome in ("cancelled", "accounted_for") and not (grave or rit_went_in)
    yield from _require_review(incident, reasons)
    if incident.profile.cisd.always or not false_alarm:
        yield from _recommend_cisd(incident, reasons, urgent=bool(grave))


def after_closing(incident: Incident, closing: IncidentClosed) -> Iterator[Fact]:
    if incident.mode in incident.rit_without_mayday:
        reasons = ["a RIT was deployed with no mayday"]
        yield from _require_review(incident, reasons)
        yield from _recommend_cisd(incident, reasons, urgent=False)


def _require_review(incident: Incident, reasons: list[str]) -> Iterator[Fact]:
    if incident.mode not in incident.reviews_required:
        yield ReviewRequired(reasons=reasons)


def _recommend_cisd(incident: Incident, reasons: list[str], urgent: bool) -> Iterator[Fact]:
    is_news = incident.cisd_priority is None or (urgent and incident.cisd_priority == "routine")
    if incident.mode == "live" and is_news:
        yield CisdRecommended(priority="urgent" if urgent else "routine", reasons=reasons)


def apply_review_required(incident: Incident, fact: ReviewRequired, at: datetime) -> None:
    incident.reviews_required.add(incident.mode)


def apply_cisd_recommended(incident: Incident, fact: CisdRecommended, at: datetime) -> None:
    incident.cisd_priority = fact.priority


SUBJECT = Subject(
    apply={ReviewRequired: apply_review_required, CisdRecommended: apply_cisd_recommended},
    follow={MaydayTerminated: after_mayday, IncidentClosed: after_closing},
)
