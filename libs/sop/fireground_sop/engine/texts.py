"""The words of tasks and broadcasts: their placeholders, and the best names that are known for them now."""

import re
from datetime import datetime
from types import SimpleNamespace

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import AlertFact, TaskOpened
from fireground_contracts.wording import who

from ..language.rule import PLACEHOLDER, Rule
from .state import SopState

MOST_NAMES = 13


def words_for(state: SopState, rule: Rule, cause: Fact, at: datetime) -> dict[str, str]:
    """Work out what fills each placeholder in a rule's text."""
    if not rule.placeholders:
        return {}
    call = mayday_told_of(state, cause)
    channel = (call and call.mayday_channel) or " and ".join(state.mayday_channels()) or state.channel
    first_arrival = min((crew.arrived_at for crew in state.crews.values() if crew.arrived_at), default=None)
    others = vars(cause).get("with_them", ()) if rule.broadcast else ()
    words = {
        "who": ", ".join([who(call or _person_named(state, cause)), *others][:MOST_NAMES]),
        "known": call.details() if call else "",
        "channel": channel or "the fireground channel",
        "new_channel": state.new_channel() or "the channel that command names",
        "personnel": vars(cause).get("personnel"),
        "alarm": state.alarm,
        "elapsed": _minutes(state.opened_at, at),
        "since_arrival": _minutes(first_arrival, at),
    }
    return {name: str(words.get(name, "")) for name in rule.placeholders}


def fill_in(text: str, words: dict[str, str]) -> str:
    return " ".join(re.sub(PLACEHOLDER, lambda found: words.get(found[1], ""), text).split())


def mayday_told_of(state: SopState, cause: Fact) -> MaydayHeard | None:
    """Return what is known of the mayday that `{who}` means. For a RIT's deployment, `{who}` means the RIT."""
    if isinstance(cause, MaydayHeard):
        return cause
    call = None if isinstance(cause, RitDeployed) else state.calls.get(vars(cause).get("mayday") or 0)
    return call.known if call else None


def current_text(state: SopState, fact: TaskOpened | BroadcastRequested | AlertFact, with_details: bool = True) -> str:
    """Return a text with the names, and by default the details, that are now known of its mayday."""
    if not (call := state.calls.get(fact.mayday or 0)):
        return fact.text
    if isinstance(fact, AlertFact):
        return fact.text.replace(f" for {who(fact)} ", f" for {who(call.known)} ", 1)
    rule = state.profile.rules.get(fact.rule or "")
    if not (rule and fact.words):
        return fact.text
    people = [call.known]
    if isinstance(fact, BroadcastRequested) and fact.once_for == f"call {call.known.call}":
        people = [one.known for one in state.calls.values() if one.known.call == call.known.call]
    now = {"who": ", ".join(map(who, people[:MOST_NAMES]))} | ({"known": call.known.details()} if with_details else {})
    return fill_in(rule.task or rule.text or "", fact.words | now)


def _person_named(state: SopState, cause: Fact) -> object:
    """Complete the person that a fact names with the name and the crew that the scene has for them."""
    fields = vars(cause)
    if activation := state.activations.get(fields.get("activation") or 0):
        return activation.press
    if person := state.people.get(fields.get("member") or ""):
        return SimpleNamespace(
            member=person.id, name=fields.get("name") or person.name, unit=fields.get("unit") or person.unit
        )
    return cause


def _minutes(start: datetime | None, at: datetime) -> int:
    return max(round((at - (start or at)).total_seconds() / 60), 0)
