"""The lane chart as plain shapes, in points, for HTML and PDF to draw alike."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Literal

from pydantic import BaseModel

from .figures import COUNTED_ELSEWHERE
from .model import Analysis, CrewTime, Posture
from .wording import Wording, printable

WIDTH, LEFT, RIGHT, TOP = 504.0, 62.0, 492.0, 50.0
LANES_TO_A_CHART = 64
RADIO_LANES = 4
RED, BLUE, PURPLE, INK, RULE = "#b3261e", "#1d5fa8", "#6b3fa0", "#33383f", "#dfe2e6"
POSTURES: dict[Posture, tuple[str, str, float]] = {
    "outside": ("On scene", "#c4c9d0", 0.3),
    "standing_by": ("RIT standing by", "#86c7b0", 0.5),
    "inside": ("Hazard zone", "#e59a2f", 0.7),
    "rescue": ("RIT deployed", "#14694f", 0.7),
}
"""Each differs in thickness or shade too, for a black and white copy."""
_STEPS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400)
_MARGIN = timedelta(minutes=1)


class Mark(BaseModel):
    """A box, or text whose middle is at `y` and which starts, is centred or ends at `x`."""

    x: float
    y: float
    colour: str
    width: float = 0
    height: float = 0
    text: str | None = None
    anchor: Literal["start", "middle", "end"] = "start"


class Chart(BaseModel):
    kind: Literal["chart"] = "chart"
    caption: str
    width: float = WIDTH
    height: float
    marks: list[Mark]


def charts(analysis: Analysis) -> Iterator[Chart]:
    """The whole incident and, if its maydays are a small part of that, a closer look at them."""
    start = min([analysis.opened_at, *(crew.arrived_at for crew in analysis.crews)])
    end = max(analysis.ends_at, start + _MARGIN)
    views = [("The whole incident", start, end)]
    if calls := [(one.declared_at, _end_of(analysis, one.mayday)) for one in analysis.maydays]:
        first, last = min(at for at, _ in calls) - _MARGIN, max(at for _, at in calls) + _MARGIN
        if (last - first) * 4 < end - start:
            views.append(("Closer: from the first mayday to the end of the last", first, last))
    for caption, since, until in views:
        for index in range(0, len(analysis.crews), LANES_TO_A_CHART):
            drawing = _Drawing(analysis, analysis.crews[index : index + LANES_TO_A_CHART], since, until)
            marks = [*drawing.axis(), *drawing.lanes(), *drawing.radio(), *drawing.moments(), *drawing.legend()]
            yield Chart(caption=caption + (", continued" if index else ""), height=drawing.bottom + 36, marks=marks)


def _end_of(analysis: Analysis, number: int) -> datetime:
    mayday = next(one for one in analysis.maydays if one.mayday == number)
    if mayday.seconds_to_end is not None:
        return mayday.declared_at + timedelta(seconds=mayday.seconds_to_end)
    overtaken = (entry.at for entry in analysis.timeline if entry.type == "drill.ended" and not mayday.is_open)
    return max(next(overtaken, analysis.ends_at), mayday.declared_at)


def _radio_lanes(analysis: Analysis) -> dict[str, list[datetime]]:
    """Return the times of the transmissions by channel, the busiest first. The quietest share the last lane."""
    channels = [name for name, _ in Counter(one.channel for one in analysis.transmissions).most_common()]
    lanes: dict[str, list[datetime]] = {name: [] for name in channels[: RADIO_LANES - (len(channels) > RADIO_LANES)]}
    for one in analysis.transmissions:
        lanes.setdefault(one.channel if one.channel in lanes else "others", []).append(one.at)
    return lanes


class _Drawing:
    def __init__(self, analysis: Analysis, crews: list[CrewTime], start: datetime, end: datetime) -> None:
        self.analysis, self.crews, self.start, self.end = analysis, crews, start, end
        self.say = Wording(analysis)
        self.lane = 15.0 if len(crews) <= 30 else 8.3
        self.rows = {crew.unit: TOP + self.lane * (index + 0.5) for index, crew in enumerate(crews)}
        self.radio_top = TOP + self.lane * len(crews)
        self.radio_lanes = _radio_lanes(analysis)
        self.bottom = self.radio_top + self.lane * (len(self.radio_lanes) + bool(self.radio_lanes))

    def x(self, at: datetime) -> float:
        return round(LEFT + (RIGHT - LEFT) * min(max((at - self.start) / (self.end - self.start), 0), 1), 2)

    def axis(self) -> Iterator[Mark]:
        length = (self.end - self.start).total_seconds()
        step = next((step for step in _STEPS if length / step <= 10), 86400 * (1 + int(length / 864000)))
        offset = (self.start.utcoffset() or timedelta()).total_seconds()
        at = self.start + timedelta(seconds=-(self.start.timestamp() + offset) % min(step, 86400))
        while at <= self.end:
            shape = "%H:%M:%S" if step < 60 else "%H:%M" if step < 21600 else "%d %b %Hh" if step < 86400 else "%d %b"
            label = at.astimezone(self.say.zone).strftime(shape)
            yield Mark(x=self.x(at), y=TOP, width=0.5, height=self.bottom - TOP + 3, colour=RULE)
            yield Mark(x=self.x(at), y=self.bottom + 9, text=label, colour=INK, anchor="middle")
            at += timedelta(seconds=step)

    def lanes(self) -> Iterator[Mark]:
        for crew in self.crews:
            y, name = self.rows[crew.unit], self.say.unit(crew.unit)
            name = name if len(name) <= 13 else f"{name[:5]}…{name[-7:]}"
            yield Mark(x=LEFT - 5, y=y, text=printable(name), colour=INK, anchor="end")
            for stint in crew.stints:
                if stint.end > self.start and stint.start < self.end:
                    _, colour, share = POSTURES[stint.posture]
                    yield self._bar(stint.start, stint.end, y, self.lane * share, colour)

    def radio(self) -> Iterator[Mark]:
        """Draw a lane for each channel under the units' lanes, with a tick for each transmission."""
        if self.radio_lanes:
            yield Mark(x=LEFT - 5, y=self.radio_top + self.lane * 0.6, text="Radio", colour=PURPLE, anchor="end")
        for index, (channel, times) in enumerate(self.radio_lanes.items(), 1):
            y, height = self.radio_top + self.lane * (index + 0.5), self.lane * 0.6
            name = channel if len(channel) <= 11 else f"{channel[:4]}…{channel[-6:]}"
            yield Mark(x=LEFT - 5, y=y, text=printable(name), colour=PURPLE, anchor="end")
            for x in sorted({round(self.x(at) * 2) / 2 for at in times if self.start <= at <= self.end}):
                yield Mark(x=x, y=round(y - height / 2, 2), width=0.6, height=round(height, 2), colour=INK)

    def moments(self) -> Iterator[Mark]:
        analysis = self.analysis
        maydays = [one for one in analysis.maydays if one.outcome not in COUNTED_ELSEWHERE]
        yield from self._flags(0, "Mayday", RED, [(one.declared_at, str(one.mayday)) for one in maydays])
        yield from self._flags(1, "PAR", BLUE, [(one.started_at, str(one.par)) for one in analysis.pars])
        if analysis.evacuations:
            yield from self._flags(3, "Evacuation", RED, [(one.ordered_at, "ordered") for one in analysis.evacuations])
        yield from self._flags(2, "Channel", PURPLE, [(one.at, one.to[:12]) for one in analysis.channel_moves])
        for move in (one for one in analysis.channel_moves if self.start <= one.at <= self.end):
            for y in filter(None, map(self.rows.get, move.units)):
                yield Mark(x=self.x(move.at) - 2, y=y - 2, width=4, height=4, colour=PURPLE)
        for mayday in maydays:
            if lane := self.rows.get(mayday.unit or ""):
                yield self._bar(mayday.declared_at, _end_of(analysis, mayday.mayday), lane, self.lane * 0.86, RED)

    def legend(self) -> Iterator[Mark]:
        keys = [*POSTURES.values(), ("Mayday open", RED, 0.86)]
        y = self.bottom + 26
        for index, (label, colour, share) in enumerate(keys):
            x = LEFT + index * 74
            yield Mark(x=x, y=y - 5 * share, width=12, height=10 * share, colour=colour)
            yield Mark(x=x + 15, y=y, text=label, colour=INK)
        yield Mark(x=LEFT + 74 * len(keys), y=y - 2, width=4, height=4, colour=PURPLE)
        yield Mark(x=LEFT + 74 * len(keys) + 7, y=y, text="Moved channel", colour=INK)

    def _bar(self, start: datetime, end: datetime, y: float, height: float, colour: str) -> Mark:
        width = round(max(self.x(end) - self.x(start), 0.8), 2)
        return Mark(x=self.x(start), y=round(y - height / 2, 2), width=width, height=round(height, 2), colour=colour)

    def _flags(self, row: int, name: str, colour: str, moments: list[tuple[datetime, str]]) -> Iterator[Mark]:
        """Labels that would overlap share one."""
        y = 7.0 + row * 11
        yield Mark(x=LEFT - 5, y=y, text=name, colour=colour, anchor="end")
        shown = sorted((self.x(at), label) for at, label in moments if self.start <= at <= self.end)
        labels: list[tuple[float, list[str]]] = []
        for x, together in groupby(shown, lambda one: one[0]):
            yield Mark(x=x - 0.35, y=TOP - 4, width=0.7, height=self.bottom - TOP + 4, colour=colour)
            if not labels or x > labels[-1][0] + 4.2 * len(_joined(labels[-1][1])) + 1:
                labels.append((x, []))
            labels[-1][1].extend(label for _, label in together)
        for x, names in labels:
            text = printable(_joined(names))
            fits = x + 4.2 * len(text) < WIDTH
            yield Mark(x=x - 2 if fits else x + 2, y=y, text=text, colour=colour, anchor="start" if fits else "end")


def _joined(labels: list[str]) -> str:
    return ",".join(labels) if len(labels) <= 3 else f"{labels[0]}…{labels[-1]}"
