"""The table of the reports, events and alerts that are about a PAR."""

from fireground_contracts.subjects.crews import MemberCheckedOut, UnitCheckedOut
from fireground_contracts.subjects.evacuation import EvacuationOrdered
from fireground_contracts.subjects.incidents import BenchmarkReported
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayUpdated, OperationEnded
from fireground_contracts.subjects.par import (
    AnswerPar,
    ParCompleted,
    ParReported,
    ParStarted,
    ParUnanswered,
    ReportSilence,
    StartPar,
)
from fireground_contracts.subjects.tasks import AlertRaised
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_contracts.subjects.zones import ZoneClosed

from ..subject import Subject
from . import applying, calling, completing, redeciding
from .alerts import alerts

SUBJECT = Subject(
    decide={StartPar: calling.start_par, AnswerPar: calling.record_answer, ReportSilence: calling.record_silence},
    apply={
        ParStarted: applying.apply_started,
        ParReported: applying.apply_answer,
        ParUnanswered: applying.apply_silence,
        ParCompleted: applying.apply_completed,
        MaydayDeclared: applying.apply_mayday,
        MaydayUpdated: applying.apply_mayday,
        AlertRaised: applying.apply_alert,
        BenchmarkReported: lambda incident, fact, at: applying.note_occasion(incident, fact.benchmark, at),
        EvacuationOrdered: lambda incident, fact, at: applying.note_occasion(incident, "evacuation", at),
        ZoneClosed: lambda incident, fact, at: applying.note_occasion(incident, "zone_closed", at),
        OperationEnded: applying.apply_operation_ended,
    },
    redecide={
        ParStarted: redeciding.redecide_start,
        ParReported: redeciding.redecide_answer,
        ParUnanswered: redeciding.redecide_silence,
        ParCompleted: redeciding.redecide_completion,
    },
    follow={
        ParReported: completing.follow_answer,
        ParStarted: completing.complete_if_done,
        ParUnanswered: completing.complete_if_done,
        UnitCheckedOut: completing.complete_if_done,
        MemberCheckedOut: completing.complete_if_done,
        MaydayDeclared: completing.complete_if_done,
        MaydayUpdated: completing.complete_if_done,
        ReportWithdrawn: completing.complete_if_done,
    },
    alerts=alerts,
)
