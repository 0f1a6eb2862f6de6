"""Presses the emergency button of each radio whose flag has newly come on."""

from collections.abc import Collection, Sequence
from datetime import datetime

from fireground_chassis.auth.caller import Caller
from fireground_chassis.intake.append import Intake, ReportResult
from fireground_chassis.intake.parse import parse_report
from fireground_chassis.intake.place import place_call
from fireground_contracts.subjects.buttons import PressButton

from ..domain.emergency_flags import activations, new_presses
from .flags import Flags
from .trunk_recorder import RadioCall, Transmission


async def press_buttons(
    intake: Intake,
    caller: Caller,
    call: RadioCall,
    heard: Sequence[Transmission],
    channel: str,
    ours: Collection[str | None],
) -> list[ReportResult]:
    """Note each radio's flag, and record the new presses.

    `ours` holds the radios whose buttons concern the caller. None stands for a radio whose ID was not caught.
    """
    flags, talkgroup = Flags(intake.journal.database, caller), f"talkgroup {call.talkgroup}"
    first, flagged = heard[0], {one.radio for one in heard if one.flagged}
    first_heard = {one.radio: one.at for one in reversed(heard)} | ({} if call.is_flagged else {None: first.at})
    names = {radio: radio or f"unknown on {talkgroup}" for radio in first_heard}
    watched = await flags.flagged_lately([talkgroup, *names.values()])

    if call.is_flagged or talkgroup in watched:
        await flags.add(talkgroup, first.at, call.is_flagged, channel)
    if call.is_flagged and not flagged:
        # The recorder has flagged the call and no radio in it. The flag then stays on the talkgroup whoever speaks,
        # so it tells only of the radio that spoke first after it came on.
        if all(run[0].at != first.at for run in activations(await flags.of(talkgroup))):
            return []
        flagged, first_heard = {first.radio}, {first.radio: first.at}

    results = []
    for radio, at in first_heard.items():
        name = names[radio]
        if name in watched or (radio in flagged and radio in ours):
            await flags.add(name, at, radio in flagged, channel)
            for press in new_presses(await flags.of(name)):
                results.append(await _press(intake, caller, radio, press.at, press.channel))
                await flags.mark_pressed(name, press.at)
    return results


async def _press(intake: Intake, caller: Caller, radio: str | None, at: datetime, channel: str) -> ReportResult:
    """The press has an id, so it is recorded once even if this request fails afterwards and is sent again."""
    data = {"radio": radio, "channel": channel}
    sent = {"id": f"radio {radio} {at.isoformat()}", "type": PressButton.event_type, "occurred_at": at, "data": data}
    result = await place_call(intake, caller, parse_report(sent), None)
    if isinstance(result, Exception):
        raise result
    return result
