"""Finds the incident of a mayday that names none."""

from fireground_chassis.auth.caller import Caller
from fireground_chassis.intake.submit import Location
from fireground_contracts.names import bare, qualify
from fireground_contracts.subjects.maydays import MaydayCall
from fireground_eventlog.postgres.database import Database

from ..incidents.projections import PRESENT


async def locate_mayday(database: Database, caller: Caller, call: MaydayCall, named_one: bool) -> Location:
    """Look for the member, and then for the unit. A mayday is a drill's only if it is sent to the drill."""
    nowhere = Location(None, (call.unit, call.member))
    if named_one:
        return nowhere
    clues = [("member", name) for name in (call.member, *(call.members or ())) if name]
    clues += [("unit", name) for name in (call.unit, call.reporting_unit) if name]
    rows = await database.rows(
        f"""SELECT incident, kind, name FROM {PRESENT} AND (mode = 'live' OR %s)
            AND (%s OR agencies && %s::text[]) AND split_part(name, ':', 2) = ANY(%s::text[])
            ORDER BY on_scene DESC, since DESC NULLS LAST""",
        [call.real, caller.sees_all, caller.agencies, [bare(name) for _, name in clues]],
    )
    for kind, clue in clues:
        alike = [(incident, name) for incident, found, name in rows if found == kind and clue in (name, bare(name))]
        own_names = {qualify(clue, agency) for agency in caller.agencies}
        places = [(incident, name) for incident, name in alike if name in own_names] or alike
        if len({name for _, name in places}) == 1 or len({incident for incident, _ in places}) == 1:
            return nowhere._replace(incident=places[0][0])
    return nowhere
