"""Sends the files that a CAD drops into a folder.

The folder is the only state. A file leaves it once the server has answered, and sending one twice changes nothing.
"""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from .client import Client, ServerError

ROUTE = "/v1/cad/new-world"
MAX_BYTES = 1 << 20
SENT, REFUSED = "sent", "refused"
_STAMP = re.compile(r"_([0-9]{14,16})(?![0-9])")
"""New World names a file by its call number and the local time, to the hundredth: `260_2022120307164448.xml`."""


class Version(NamedTuple):
    """A file's size and time, which show whether it has changed."""

    size: int
    modified_ns: int


class Refusal(NamedTuple):
    """Why the server refused a file, which the CAD may still be writing."""

    version: Version
    reason: str
    set_aside_at: float


@dataclass
class DropFolder:
    folder: Path
    client: Client
    say: Callable[[str], None]
    grace_seconds: float
    """How long a refused file must stay unchanged before it is set aside."""
    delete: bool = False
    refused: int = 0
    trouble: str | None = None
    """What kept the last pass from sending every file, if that was not a fault of the files."""
    maybe_unfinished: dict[Path, Refusal] = field(default_factory=dict)
    _unmovable: dict[Path, Version] = field(default_factory=dict)
    """Files that are dealt with, and that could not be moved."""

    def send_files(self) -> None:
        """Deal with every file that is there. A trouble is reported when it begins and when it ends."""
        before, self.trouble = self.trouble, None
        try:
            files = [path for path in self.folder.iterdir() if _is_export(path)]
            self.maybe_unfinished = {
                path: self.maybe_unfinished[path] for path in files if path in self.maybe_unfinished
            }
            self._unmovable = {path: self._unmovable[path] for path in files if path in self._unmovable}
            for path in sorted(files, key=lambda path: (written_at(path) or datetime.max, path.name)):
                self._take(path)
        except ServerError as error:
            self.trouble = str(error)
        except OSError as error:
            self.trouble = f"{self.folder}: {error.strerror}"
        if self.trouble != before:
            self.say(f"Files are waiting: {self.trouble}" if self.trouble else "Sending again.")

    def _take(self, path: Path) -> None:
        try:
            version, refusal = _version_of(path), self.maybe_unfinished.get(path)
            if self._unmovable.get(path) == version:
                return
            if not (refusal and refusal.version == version):
                refusal = self._send(path, version)
        except FileNotFoundError:
            return
        except OSError as error:  # The CAD may have it locked.
            self.trouble = f"{path.name}: {error.strerror}"
            return
        except ServerError as error:
            if error.status != 500:
                raise
            self.trouble = f"{path.name}: {error}"  # One file that the server fails on must not hold up the others.
            return
        if refusal is None:
            self._put_away(path, version, None)
        elif time.monotonic() >= refusal.set_aside_at:
            self.refused += 1
            self.say(f"{path.name}: set aside in {REFUSED}/: {refusal.reason}")
            self._put_away(path, version, refusal.reason)
        else:
            self.maybe_unfinished[path] = refusal

    def _send(self, path: Path, version: Version) -> Refusal | None:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        stamp = written_at(path)
        try:
            answer = self.client.request(
                "POST", ROUTE, content=content, params={"written_at": stamp.isoformat()} if stamp else None
            )
        except ServerError as error:
            if error.status not in (409, 413, 422) or error.field == "Fireground-Agency":
                raise
            # Only a body that cannot be read may be half written. Its age by another machine's clock is not trusted.
            grace = self.grace_seconds if error.field == "body" else 0
            return Refusal(version, str(error).partition(": ")[2], time.monotonic() + grace)
        try:
            result = answer.json()
            incident, events = result["incident"], result["events"]
        except (ValueError, KeyError, TypeError):
            raise ServerError(f"{self.client.url} does not answer as a fireground server does") from None
        outcome = f"{incident}, {len(events)} new events" if incident else "left out, because no fire agency is on it"
        self.say("; ".join([f"{path.name}: {outcome}", *result.get("warnings", ())]))
        return None

    def _put_away(self, path: Path, version: Version, reason: str | None) -> None:
        self.maybe_unfinished.pop(path, None)
        try:
            if _version_of(path) != version:
                return  # The CAD has written it again meanwhile, so the next pass sends it again.
            if self.delete and reason is None:
                path.unlink()
                return
            place = _free_name(self.folder / (REFUSED if reason else SENT) / path.name)
            place.parent.mkdir(exist_ok=True)
            if reason:
                place.with_name(f"{place.name}.reason.txt").write_text(f"{reason}\n", encoding="utf-8")
            path.rename(place)
        except FileNotFoundError:
            return
        except OSError as error:
            self._unmovable[path] = version
            self.say(f"{path.name}: stays where it is, because it cannot be moved: {error.strerror}")


def written_at(path: Path) -> datetime | None:
    """Return the local time in a file's name. The time of the file itself changes when it is copied."""
    if stamp := _STAMP.search(path.name):
        with suppress(ValueError):
            found = datetime.strptime(stamp[1].ljust(16, "0"), "%Y%m%d%H%M%S%f")
            return found if 2000 <= found.year < 2200 else None
    return None


def _is_export(path: Path) -> bool:
    return path.suffix.lower() == ".xml" and not path.name.startswith((".", "~")) and path.is_file()


def _version_of(path: Path) -> Version:
    stat = path.stat()
    return Version(stat.st_size, stat.st_mtime_ns)


def _free_name(path: Path) -> Path:
    """Return the path, or another if it is taken, so that no file that was put away is ever replaced."""
    return path.with_stem(f"{path.stem}.{time.time_ns()}") if path.exists() else path
