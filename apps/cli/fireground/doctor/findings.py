"""What a check has found."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    level: Literal["ok", "warning", "problem"]
    """A problem can keep a mayday from being recorded or heard, or can lose one. A warning is a missing margin."""
    subject: str
    text: str
    mend: str = ""
