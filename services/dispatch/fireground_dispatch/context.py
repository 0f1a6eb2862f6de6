"""What dispatch's routes work with."""

from dataclasses import dataclass

from fastapi import Request

from fireground_chassis.intake.append import Intake


@dataclass(frozen=True)
class Context:
    intake: Intake


def context_of(request: Request) -> Context:
    context: Context = request.app.state.dispatch
    return context
