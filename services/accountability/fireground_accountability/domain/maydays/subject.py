"""The table of the reports, events and alerts that are about maydays."""

from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.calls import CallElsewhere
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import (
    AcknowledgeMayday,
    DeclareMayday,
    MaydayAcknowledged,
    MaydayDeclared,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
    MoveMayday,
    OperationEnded,
    TerminateMayday,
    UpdateMayday,
)
from fireground_contracts.subjects.withdrawals import ReportWithdrawn

from ..subject import Subject
from . import answers, applying, calls
from .alerts import alerts

SUBJECT = Subject(
    decide={
        DeclareMayday: calls.declare,
        UpdateMayday: calls.update,
        PressButton: calls.relay_button,
        AcknowledgeMayday: answers.acknowledge,
        TerminateMayday: answers.terminate,
        MoveMayday: answers.move,
    },
    apply={
        MaydayDeclared: applying.apply_declared,
        MaydayRepeated: applying.apply_heard_again,
        MaydayUpdated: applying.apply_heard_again,
        MaydayAcknowledged: applying.apply_acknowledged,
        MaydayTerminated: applying.apply_terminated,
        CallElsewhere: applying.apply_call_elsewhere,
        DrillEnded: applying.apply_drill_ended,
    },
    redecide={OperationEnded: lambda incident, fact, at: None if incident.open_maydays else fact},
    follow={MaydayTerminated: answers.end_operation, ReportWithdrawn: answers.end_operation},
    alerts=alerts,
)
