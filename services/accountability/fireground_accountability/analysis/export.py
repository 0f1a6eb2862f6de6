"""An incident's export, sealed with a deployment's Ed25519 key, and the check of one with no server."""

import base64
import hashlib
import json
from collections import Counter
from datetime import datetime
from typing import Any, Literal

import rfc8785
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from pydantic import ValidationError

from fireground_contracts.events import canonical
from fireground_contracts.models import OutputModel
from fireground_files.text import decode

_PURPOSE = b"fireground export seal\n"


class Sealed(OutputModel):
    """All that the signature covers."""

    format: Literal[1] = 1
    incident: str
    count: int
    hashes: list[str]
    """Every event's, in the export's order."""
    sealed_at: datetime
    agency_name: str
    timezone: str
    profile: str
    """The incident's profile as JSON, so that the analysis can be made from the export alone."""


class Seal(Sealed):
    public_key: str
    signature: str
    """Base64, of `fireground export seal`, a line feed, and the seal's RFC 8785 form without `signature`."""


class Broken(ValueError):
    """An export does not verify. The message says where."""


def public_text(key: Ed25519PublicKey) -> str:
    return base64.b64encode(key.public_bytes_raw()).decode()


def read_public_key(text: str) -> Ed25519PublicKey:
    """Read a key that is given in base64, in PEM, or as the JSON of `GET /v1/seal-key`."""
    text = text.strip()
    try:
        if text.startswith("-----"):
            key = load_pem_public_key(text.encode())
        else:
            bare = json.loads(text)["public_key"] if text.startswith("{") else text.strip("\"'")
            key = Ed25519PublicKey.from_public_bytes(base64.b64decode(bare, validate=True))
    except (ValueError, KeyError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise ValueError("is not an Ed25519 public key, in base64 or PEM")
    return key


def sign(sealed: Sealed, key: Ed25519PrivateKey) -> dict[str, Any]:
    fields = sealed.model_dump(mode="json") | {"public_key": public_text(key.public_key())}
    return fields | {"signature": base64.b64encode(key.sign(_PURPOSE + canonical(fields))).decode()}


def verify(raw: bytes, trusted: Ed25519PublicKey | None = None) -> tuple[list[dict[str, Any]], Seal]:
    """Return an export's events and seal, or raise Broken. With no `trusted` key, the seal's own key is used."""
    export = _read(raw)
    seal = _signed(export["seal"], trusted)
    events = export["events"]
    hashes = [_hash_of(event, place) for place, event in enumerate(events, 1)]
    for place, (event, found, sealed) in enumerate(zip(events, hashes, seal.hashes, strict=False), 1):
        if found == sealed:
            continue
        if found not in seal.hashes:
            raise Broken(f"{_named(event, place)} was changed or added: the seal does not list it")
        if found in hashes[: place - 1]:
            raise Broken(f"{_named(event, place)} is there twice")
        if sealed not in hashes:
            raise Broken(f"an event was dropped before {_named(event, place)}")
        raise Broken(f"{_named(event, place)} is out of order: it was sealed as event {seal.hashes.index(found) + 1}")
    if len(events) < seal.count:
        raise Broken(f"it is cut off after event {len(events)}: {seal.count} were sealed")
    if len(events) > seal.count:
        raise Broken(f"{_named(events[seal.count], seal.count + 1)} was added: {seal.count} were sealed")
    _check_chains(events, seal.incident)
    return events, seal


def _read(raw: bytes) -> dict[str, Any]:
    try:
        export = json.loads(decode(raw), object_pairs_hook=_each_name_once)
    except json.JSONDecodeError as error:
        raise Broken(f"it is cut off, or is not JSON, at line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise Broken("it is nested too deeply to be an export") from None
    except ValueError as error:
        raise Broken(str(error)) from None
    if not (
        isinstance(export, dict) and isinstance(export.get("events"), list) and isinstance(export.get("seal"), dict)
    ):
        raise Broken("it is not an export, which has `events` and `seal`")
    if extra := export.keys() - {"events", "seal"}:
        raise Broken(f"it holds {min(extra)[:80]!r}, which the seal does not cover")
    return export


def _each_name_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a field that is given twice, since two readers could then see different values under one hash."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise Broken(f"an object has the field {name[:80]!r} twice")
    return fields


def _signed(fields: dict[str, Any], trusted: Ed25519PublicKey | None) -> Seal:
    try:
        seal = Seal.model_validate(fields)
        key = read_public_key(seal.public_key)
        signed = rfc8785.dumps({name: value for name, value in fields.items() if name != "signature"})
        key.verify(base64.b64decode(seal.signature, validate=True), _PURPOSE + signed)
    except ValidationError as error:
        raise Broken(f"the seal's {error.errors()[0]['loc'][0]} is missing, wrong, or from a later version") from None
    except (InvalidSignature, ValueError, RecursionError):
        raise Broken("the seal was changed: its signature does not match") from None
    if trusted and public_text(trusted) != seal.public_key:
        raise Broken(f"it was sealed with another key, {seal.public_key}")
    return seal


def _hash_of(event: Any, place: int) -> str:
    if not isinstance(event, dict):
        raise Broken(f"event {place} is not an event")
    try:
        found = hashlib.sha256(rfc8785.dumps({name: event[name] for name in event if name != "hash"})).hexdigest()
    except (ValueError, RecursionError):
        found = None
    if found is None or found != event.get("hash"):
        raise Broken(f"{_named(event, place)} was changed: it does not match its hash")
    return found


def _check_chains(events: list[dict[str, Any]], incident: str) -> None:
    """Check that the log was whole when it was exported. The seal only shows that nothing has changed since."""
    hashes = {(str(event.get("source")), _seq(event)): event["hash"] for event in events}
    for place, event in enumerate(events, 1):
        if event.get("incident") != incident:
            raise Broken(f"{_named(event, place)} is not of {incident}")
        before = hashes.get((str(event.get("source")), _seq(event) - 1))
        if (before is None and _seq(event) != 1) or event.get("previous") != before:
            raise Broken(f"{_named(event, place)} does not follow from the one before it: the log was already broken")


def _seq(event: dict[str, Any]) -> float:
    seq = event.get("seq")
    return seq if isinstance(seq, int | float) else -1


def _named(event: dict[str, Any], place: int) -> str:
    source, seq, named = (str(event.get(name))[:60] for name in ("source", "seq", "type"))
    return f"event {place} ({source} seq {seq}, {named})".encode(errors="replace").decode()
