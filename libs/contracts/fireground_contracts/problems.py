"""The ways in which a request can be refused."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import ClassVar

from pydantic import BaseModel, Field


class Problem(BaseModel):
    """A refusal, as RFC 9457 describes it."""

    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="What a program should test, such as `ambiguous` or `mayday_open`.")
    detail: str = Field(description="What is wrong, where, and what to do.")
    field: str | None = Field(None, description="With `invalid`: the first field that is wrong.")
    candidates: list[str | int] = Field(default=[], description="With `ambiguous`: what could have been meant.")


class Refusal(Exception):
    """An error that is the answer to a request. Its detail says what is wrong, where, and what to do."""

    code: ClassVar[str]
    status: ClassVar[int]

    def __init__(self, detail: str, *, field: str | None = None, candidates: Sequence[str | int] = ()) -> None:
        # The detail quotes what was sent, which may hold broken Unicode.
        self.detail = detail.encode(errors="replace").decode()
        self.field = field and field.encode(errors="replace").decode()
        self.candidates = list(candidates)
        super().__init__(self.detail)

    def problem(self) -> Problem:
        return Problem(
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            code=self.code,
            detail=self.detail,
            field=self.field,
            candidates=self.candidates,
        )


class Invalid(Refusal):
    code, status = "invalid", 422


class Ambiguous(Refusal):
    code, status = "ambiguous", 409


class MaydayOpen(Refusal):
    code, status = "mayday_open", 409


class PeopleInside(Refusal):
    code, status = "people_inside", 409


class IdReused(Refusal):
    code, status = "id_reused", 409


class DrillOver(Refusal):
    code, status = "drill_over", 409


class Unknown(Refusal):
    code, status = "unknown", 404


class Unauthorized(Refusal):
    code, status = "unauthorized", 401


class Forbidden(Refusal):
    code, status = "forbidden", 403


class TooLarge(Refusal):
    code, status = "too_large", 413


class RateLimited(Refusal):
    code, status = "rate_limited", 429


class Unavailable(Refusal):
    code, status = "unavailable", 503
