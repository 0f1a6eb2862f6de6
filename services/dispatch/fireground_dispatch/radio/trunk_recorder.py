"""The JSON file that Trunk Recorder writes for each call. Its other fields are ignored."""

from datetime import UTC, datetime
from typing import Annotated, NamedTuple

from pydantic import ConfigDict, Field

from fireground_contracts.models import InputModel

MAX_TRANSMISSIONS = 1000
Seconds = Annotated[float, Field(ge=0, lt=2**33)]
Talkgroup = Annotated[int, Field(ge=0, lt=2**32)]


class Part(InputModel):
    model_config = ConfigDict(extra="ignore")


class CallSource(Part):
    """One transmission."""

    src: Annotated[int, Field(lt=2**63)] = 0
    """The radio's ID. It is 0 or -1 if the recorder did not catch it."""
    time: Seconds | None = None
    """Seconds since 1970. If this is left out, it is the call's `start_time` plus `pos`."""
    pos: Annotated[float, Field(ge=0, le=86_400)] = 0
    emergency: bool = False


class Transmission(NamedTuple):
    radio: str | None
    at: datetime
    flagged: bool
    id: str


class RadioCall(Part):
    talkgroup: Talkgroup
    talkgroup_tag: str = ""
    patched_talkgroups: Annotated[list[Talkgroup], Field(max_length=100)] = Field(default_factory=list)
    start_time: Seconds | None = None
    emergency: bool = False
    sources: Annotated[list[CallSource], Field(max_length=MAX_TRANSMISSIONS)] = Field(default=[], alias="srcList")

    def transmissions(self, now: datetime) -> list[Transmission]:
        """List the transmissions in order. A call that lists none is one by an unknown radio."""
        found = []
        for source in self.sources or [CallSource()]:
            seconds = source.time or (self.start_time + source.pos if self.start_time else now.timestamp())
            radio, name = (
                str(source.src) if source.src > 0 else None,
                f"{source.src} {self.talkgroup} {seconds} {source.pos}",
            )
            found.append(Transmission(radio, datetime.fromtimestamp(seconds, UTC), source.emergency, f"radio {name}"))
        return found

    @property
    def is_flagged(self) -> bool:
        return self.emergency or any(source.emergency for source in self.sources)

    def channel(self, talkgroups: dict[str, str]) -> str:
        """Name the call's channel as the agency does, or else by the recorder's tag, or else by its number."""
        tag = "".join(filter(str.isprintable, " ".join(self.talkgroup_tag.split()))).upper()[:64].strip()
        # Some versions write a dash where a talkgroup has no tag.
        return talkgroups.get(str(self.talkgroup)) or (tag if tag.strip("-") else str(self.talkgroup))
