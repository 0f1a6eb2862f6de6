"""The order for everyone to leave the hazard zone."""

from ..facts import Fact, Urgency
from ..fields import Prose
from ..reports import COMMAND, Report
from ..wording import Names, only_if


class OrderEvacuation(Report):
    event_type = "evacuation.ordered"
    roles = COMMAND

    text: Prose | None = None


class EndEvacuation(Report):
    event_type = "evacuation.ended"
    roles = COMMAND

    text: Prose | None = None


class EvacuationOrdered(Fact):
    """Command orders everyone out."""

    event_type = "evacuation.ordered"
    urgency = Urgency.DISTRESS

    text: str | None = None

    def sentence(self, names: Names) -> str:
        return "EVACUATION ordered" + only_if(self.text, f": {self.text}")


class EvacuationEnded(Fact):
    """Crews may enter again."""

    event_type = "evacuation.ended"
    urgency = Urgency.DISTRESS

    text: str | None = None

    def sentence(self, names: Names) -> str:
        return "Evacuation ended"
