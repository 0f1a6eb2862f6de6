"""Signals: things said on the radio that an agency's profile has named, such as a briefing or a progress report."""

from ..facts import Fact
from ..fields import Id, Keyword, Prose
from ..reports import COMMAND_OR_DISPATCHER, Report
from ..wording import Names, as_words, only_if


class GiveSignal(Report):
    event_type = "signal.given"
    roles = COMMAND_OR_DISPATCHER

    signal: Keyword
    """One of the profile's `signals`. Any other word is recorded too."""
    unit: Id | None = None
    """The unit that the signal is from, or is about."""
    text: Prose | None = None


class SignalGiven(Fact):
    """Someone gives one of the agency's own signals."""

    event_type = "signal.given"

    signal: str
    unit: str | None = None
    text: str | None = None

    def sentence(self, names: Names) -> str:
        unit = only_if(self.unit, f", {names.one(self.unit)}")
        return f"Signal: {as_words(self.signal)}{unit}" + only_if(self.text, f": {self.text}")
