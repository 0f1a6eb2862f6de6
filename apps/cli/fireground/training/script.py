"""Turns a scenario into the script of a drill, which `fireground drill` and the console both play on a live server."""

from collections.abc import Mapping
from typing import Any

from ..scenarios.file import Scenario, Step

LEFT_TO_TRAINEES = (
    "mayday.acknowledged",
    "mayday.terminated",
    "rit.deployed",
    "channel.moved",
    "dispatch.requested",
    "contact.attempted",
    "par.",
    "task.",
    "evacuation.",
    "incident.closed",
)
_UNIT_FIELDS = ("unit", "units")


def opening_of(scenario: Scenario, incident: str | None = None) -> dict[str, Any]:
    """Return the data that opens the scenario's incident as a drill, whatever mode the file gives it."""
    return scenario.incident.model_dump() | {"id": incident, "drill": True, "history": False}


def script_of(scenario: Scenario, crews_only: bool, companies: Mapping[str, str] | None = None) -> list[Step]:
    """List the steps to send. `companies` gives the real unit that plays each of the scenario's units.

    The scenario's agency becomes the sender's. `real` is left out, because only a person may end a drill.
    """

    def for_drill(value: Any, field: str = "") -> Any:
        if isinstance(value, dict):
            return {name: for_drill(item, name) for name, item in value.items() if name.lower() != "real"}
        if isinstance(value, list):
            return [for_drill(item, field) for item in value]
        if not isinstance(value, str):
            return value
        name = value.removeprefix(f"{scenario.agency}:")
        return (companies or {}).get(name, name) if field in _UNIT_FIELDS else name

    steps = [step for step in scenario.in_order() if not (crews_only and step.type.startswith(LEFT_TO_TRAINEES))]
    return [
        step.model_copy(update={"id": step.id or f"step-{number}", "data": for_drill(step.data)})
        for number, step in enumerate(steps)
    ]


def units_in(scenario: Scenario) -> list[str]:
    """List the units of the scenario's own agency that check in."""
    check_ins = (step for step in script_of(scenario, crews_only=True) if step.type == "unit.checked_in")
    units = (step.data.get("unit") for step in check_ins if isinstance(step.data, dict))
    return list(dict.fromkeys(unit for unit in units if isinstance(unit, str) and ":" not in unit))
