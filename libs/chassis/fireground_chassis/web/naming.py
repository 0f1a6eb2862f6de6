"""The incident that a caller means by a name."""

from fireground_contracts.names import incident_identifier, qualify
from fireground_contracts.problems import Unknown

from .auth import Caller


def incident_named(text: str, caller: Caller) -> str:
    try:
        name = incident_identifier(text)
    except ValueError:
        raise no_such_incident(text) from None
    return name if ":" in name else qualify(name, caller.agency)


def no_such_incident(name: str) -> Unknown:
    return Unknown(f"there is no incident {name[:130]} that this key may see")
