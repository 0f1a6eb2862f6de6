"""A reviewer's answer to whether a duty was done. It changes the duty's score, and nothing on the board."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.fields import in_utc
from fireground_contracts.problems import Forbidden, Invalid, Unknown
from fireground_contracts.subjects.review import SettleTask, TaskSettled

from ..state import Incident
from ..subject import Subject


def settle_task(incident: Incident, report: SettleTask, context: ReportContext) -> Iterator[Fact]:
    if context.agency != incident.host:
        raise Forbidden(f"only {incident.host}, the host of {incident.id}, can settle its duties; add a note instead")
    if not (events := incident.history.tasks.get((report.owner, report.number))):
        raise Unknown(f"{report.owner} had no task {report.number} at {incident.id}")
    task = vars(events[0].fact)
    if task["level"] == "ongoing":
        raise Invalid(f"number: {task['task']} is standing conduct, which is never scored", field="number")
    time = None
    if report.time:
        if not (zone := report.time.tzinfo or context.zone):
            raise Invalid("time: give its offset, as in 2026-03-14T02:21:07Z", field="time")
        time = in_utc(report.time, zone)
        if not (incident.opened_at or time) <= time <= context.at:
            raise Invalid(f"time: {time.isoformat()} is not between the incident's opening and now", field="time")
    yield TaskSettled(**report.model_dump() | {"task": task["task"], "time": time})


SUBJECT = Subject(decide={SettleTask: settle_task})
