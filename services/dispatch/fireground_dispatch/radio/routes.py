"""The route that takes Trunk Recorder's calls."""

from collections import defaultdict
from collections.abc import Sequence

import orjson
from fastapi import Request, Response

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import authenticate, authenticator_of
from fireground_chassis.http.bodies import file_body, json_response, parse_json
from fireground_chassis.http.openapi import accepts, answers
from fireground_chassis.http.routing import new_router
from fireground_chassis.http.validation import validate
from fireground_chassis.intake.append import Intake, ReportResult, append_reports
from fireground_chassis.intake.parse import ParsedReport
from fireground_chassis.whereabouts import read_whereabouts
from fireground_contracts.names import ACCOUNTABILITY, spelling
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.radio import HearRadio
from fireground_scene.placing import Call, call_of, keys_of_call, place
from fireground_scene.sightings import on_rosters

from ..context import context_of
from .buttons import press_buttons
from .trunk_recorder import RadioCall

router = new_router(prefix="/v1/dispatch", tags=["dispatch"])

_EXAMPLE = {"talkgroup": 4201, "talkgroup_tag": "TAC1", "srcList": [{"src": 7102, "time": 1773454867, "emergency": 0}]}


@router.post(
    "/radio-calls",
    response_class=Response,
    responses={
        201: answers("Written", "The transmissions and presses are recorded, durably."),
        200: answers("Written", "Nothing was new, or none of it concerns an incident."),
    },
    openapi_extra=accepts(RadioCall, _EXAMPLE) | {"security": [{"key": list(HearRadio.roles)}]},
)
async def post_radio_call(request: Request) -> Response:
    """Takes the JSON file that Trunk Recorder writes for a call. It can be sent again."""
    caller, intake = await authenticate(request), context_of(request).intake
    if refusal := caller.missing_role(HearRadio.roles, "a radio call"):
        raise refusal
    call = validate(RadioCall, parse_json(await file_body(request)))
    heard, talkgroups = call.transmissions(intake.journal.clock()), await _talkgroups_of(intake, caller)
    channel = call.channel(talkgroups)
    placed, ours = await _place(intake, caller, {one.radio for one in heard if one.radio}, channel)

    results = await press_buttons(intake, caller, call, heard, channel, ours)
    if not (results or call.is_flagged):
        authenticator_of(request).admit(caller)
    patched = [talkgroups[str(one)] for one in call.patched_talkgroups if str(one) in talkgroups]
    reports: defaultdict[str, list[ParsedReport]] = defaultdict(list)
    for one in heard:
        if one.radio and (incident := placed.get(one.radio)):
            report = HearRadio(radio=one.radio, channel=channel, patched=patched)
            reports[incident].append(ParsedReport(report, one.id, one.at))
    for incident, waiting in reports.items():
        results += await _append_all(intake, caller, incident, waiting)

    events = [orjson.Fragment(event.body) for result in results if isinstance(result, list) for event in result]
    return json_response({"events": events}, 201 if events else 200)


async def _talkgroups_of(intake: Intake, caller: Caller) -> dict[str, str]:
    """Return the channels by talkgroup. Where two of the caller's agencies name one, the first agency's name counts."""
    await intake.directory.refresh()
    agencies = [intake.directory.agencies[name] for name in caller.agencies if name in intake.directory.agencies]
    return {number: name for agency in reversed(agencies) for number, name in agency.talkgroups.items()}


async def _place(
    intake: Intake, caller: Caller, radios: set[str], channel: str
) -> tuple[dict[str, str], set[str | None]]:
    """Find the live incident of each radio that has one, and the radios whose buttons concern the caller.

    Those are the radios at an incident or on a roster, and any radio on a channel that an incident works on.
    """
    rosters = await intake.directory.rosters.read(caller.agencies if radios else [])
    calls = {radio: call_of(PressButton(radio=radio), caller.agencies, rosters) for radio in radios}
    keys = [key for call in (*calls.values(), Call([], channel=channel)) for key in keys_of_call(call)]
    incidents = await read_whereabouts(intake.journal.database, ACCOUNTABILITY, keys, caller.scope)
    placed = {radio: incident for radio, call in calls.items() if (incident := place(call, incidents))}

    if any(spelling(channel) in map(spelling, one.channels) for one in incidents if one.mode == "live"):
        return placed, {*radios, None}
    # A radio that two rosters list belongs to no one person, and its button still counts.
    listed = on_rosters(rosters)
    listed += [one for incident in incidents for one in incident.sightings]
    known = {spelling(one.radio) for one in listed if one.radio}
    return placed, {radio for radio in radios if radio in placed or spelling(radio) in known}


async def _append_all(
    intake: Intake, caller: Caller, incident: str, reports: Sequence[ParsedReport]
) -> list[ReportResult]:
    results: list[ReportResult] = []
    while len(results) < len(reports):
        results += await append_reports(intake, caller, incident, reports[len(results) :])
    if error := next((result for result in results if isinstance(result, Exception)), None):
        raise error
    return results
