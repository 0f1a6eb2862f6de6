"""What became of the actions that a review called for. This comes long after the incident, off its timeline."""

from .region import RegionFact


class ActionFollowedUp(RegionFact):
    event_type = "action.followed_up"

    text: str
    """The action's text, which identifies it within its incident."""
    is_done: bool
    note: str | None = None
