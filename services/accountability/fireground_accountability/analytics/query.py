"""The query parameters that the analytics routes share: which incidents to count, and whether to answer in CSV."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Depends, Query, Response

from fireground_chassis.auth.dependencies import Reader
from fireground_chassis.http.openapi import Responses
from fireground_contracts.fields import Slug
from fireground_contracts.models import OutputModel
from fireground_eventlog.postgres.statements import where
from fireground_files.spreadsheet import as_csv

from ..context import ContextDep
from ..incidents.filters import When, from_local

R = TypeVar("R", bound=OutputModel)
CSV: Responses = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}


@dataclass
class AnalyticsQuery:
    service: ContextDep
    caller: Reader
    agency: Annotated[Slug | None, Query(description="Only incidents that this agency hosted.")] = None
    since: When | None = None
    until: Annotated[When | None, Query(description="Before this.")] = None
    drills: Annotated[bool, Query(description="Count drills too.")] = False
    format: Literal["json", "csv"] = "json"

    def agencies(self) -> list[str] | None:
        """Return the agencies to count, or None for the whole region."""
        if not self.agency:
            return self.caller.scope
        self.caller.require_agency(self.agency)
        return [self.agency]

    def conditions(self, time_column: str, of_agencies: str = "agency = ANY(%s::text[])") -> tuple[str, list[Any]]:
        directory = self.service.directory
        return where(
            {
                of_agencies: self.agencies(),
                "mode <> %s": None if self.drills else "drill",
                f"{time_column} >= %s": from_local(self.since, self.caller, directory, self.agency),
                f"{time_column} < %s": from_local(self.until, self.caller, directory, self.agency),
            }
        )

    async def rows(self, row: type[R], select: str, source: str, time_column: str, grouping: str) -> list[R]:
        """Select the fields of `row`, in their order. `source` is a view with a WHERE clause, which is added to."""
        conditions, values = self.conditions(time_column)
        sql = f"SELECT {select} FROM {source} AND {conditions} {grouping}"
        found = await self.service.slow_database.rows(sql, values)
        return [row(**dict(zip(row.model_fields, one, strict=True))) for one in found]

    def answer(self, stats: type[OutputModel], row: type[R], rows: list[R]) -> Any:
        if self.format == "json":
            return stats.model_validate({"rows": rows})
        text = as_csv(list(row.model_fields), (list(vars(one).values()) for one in rows))
        return Response(text, media_type="text/csv")


QueryDep = Annotated[AnalyticsQuery, Depends()]
