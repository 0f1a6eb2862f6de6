"""`fireground verify`"""

import os.path
from pathlib import Path
from typing import Annotated

import typer
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from fireground_accountability.analysis import export as sealing
from fireground_files.text import decode

from ..terminal import fail, say


def verify(
    file: Annotated[Path, typer.Argument(help="An incident's export.")],
    public_key: Annotated[
        str | None, typer.Option(metavar="KEY_OR_FILE", help="The deployment's key, as GET /v1/seal-key gives it.")
    ] = None,
) -> None:
    """Check a sealed export, with no server.

    Exits 1, and says where, if an event was changed, dropped, reordered or cut off; 2 if a file cannot be read.
    """
    try:
        trusted = None if public_key is None else _key(public_key)
        _, seal = sealing.verify(file.read_bytes(), trusted)
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}")
    except sealing.Broken as error:
        fail(f"{file} does not verify: {error}", 1)
    say(
        f"{seal.incident}: all {seal.count} events are as they were sealed on {seal.sealed_at:%Y-%m-%d at %H:%M:%S %Z}."
    )
    if trusted:
        say("The seal is by the key that you gave.")
    else:
        say(
            "NOT PROVED: who sealed it. Anyone can change an export and seal it again with a key of their own.\n"
            f"This one names the key {seal.public_key}. Get the deployment's from its operator, and give --public-key."
        )


def _key(given: str) -> Ed25519PublicKey:
    is_file = os.path.exists(given)  # noqa: PTH110 (Path.exists raises on text that is too long for a name)
    try:
        return sealing.read_public_key(decode(Path(given).read_bytes()) if is_file else given)
    except ValueError as error:
        fail(f"--public-key: {given[:80]!r} {'' if is_file else 'is no file, and '}{error}")
