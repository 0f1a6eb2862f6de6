"""Who is where, as the services publish it to each other. Calls for help are placed by these records alone."""

from enum import IntEnum
from typing import Literal, NamedTuple


class Standing(IntEnum):
    """How a unit or a person is tied to an incident. The lowest value is the closest tie."""

    IN_TROUBLE_INSIDE = -1
    INSIDE = 0
    ON_SCENE = 1
    CALLED = 2
    """All that is known is an open call for help from there."""
    RESPONDING = 3
    LEFT = 4


class Sighting(NamedTuple):
    """A unit, or a person with their unit, at one incident."""

    standing: int
    by_own_agency: bool
    """Their own agency says so, and not only another one."""
    since: float
    """Seconds since 1970."""
    unit: str | None
    member: str | None = None
    name: str | None = None
    radio: str | None = None


class Inside(NamedTuple):
    """Who is in the hazard zone of one incident. This changes far more often than who is at the incident."""

    units: list[str]
    """The units on scene that have someone inside."""
    crews: dict[str, list[str]]
    """The members of each crew that is inside."""
    held: list[str]
    """The members who count as inside wherever their crew goes, because they are in trouble there or may be."""
    in_trouble: list[str]
    """The members who are missing or in a mayday. An unknown number may be mistyped, so it is left out."""


class OpenCall(NamedTuple):
    kind: Literal["mayday", "button"]
    number: int
    """The number of the mayday, or of the button's activation."""
    unit: str | None
    member: str | None
    name: str | None


class Whereabouts(NamedTuple):
    """All that placing a call needs to know about one open incident."""

    incident: str
    mode: str
    unplaced: bool
    """A call that found no incident opened this one."""
    channels: list[str]
    sightings: list[Sighting]
