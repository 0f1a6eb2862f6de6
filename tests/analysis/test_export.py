import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from fireground_accountability.analysis.export import Broken, Sealed, read_public_key, sign, verify
from fireground_contracts.events import hash_event
from tests.harness import fireground


@pytest.fixture(scope="module")
def key(worked):
    with ThreadPoolExecutor(6) as pool:
        (key,) = set(pool.map(lambda _: worked.api.ok("GET", "/v1/seal-key")["public_key"], range(6)))
    return key


@pytest.fixture(scope="module")
def raw(worked, key):
    worked.report("note.added", author="Zoë", text="café ☃ 🔥")
    return worked.api.get(f"{worked.path}/export").content


def rehashed(event):
    return json.loads(hash_event({name: value for name, value in event.items() if name != "hash"} | {"actor": "x"})[1])


def resealed(export):
    hashes = [event["hash"] for event in export["events"]]
    sealed = Sealed(**export["seal"] | {"hashes": hashes, "count": len(hashes)})
    return json.dumps(export | {"seal": sign(sealed, Ed25519PrivateKey.generate())}).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_export_verifies_however_it_was_saved(raw, key, encoding):
    text = json.dumps(json.loads(raw, parse_int=float), indent=4, sort_keys=True, ensure_ascii=False).replace(
        "\n", "\r\n"
    )

    events, found = verify(text.encode(encoding), read_public_key(key))

    assert events == json.loads(raw)["events"] and found.incident == "metro:26-7"


@pytest.mark.parametrize(
    ("change", "where"),
    [
        (lambda e: [*e[:2], e[2] | {"actor": "x"}, *e[3:]], r"event 3 \(accountability seq 3.*was changed"),
        (lambda e: [*e[:-1], rehashed(e[-1])], "was changed or added"),
        (lambda e: e[:4] + e[5:], "dropped before event 5"),
        (lambda e: [e[0], e[2], e[1], *e[3:]], "event 2 .* out of order"),
        (lambda e: e[:10], "cut off after event 10"),
        (lambda e: [], "cut off after event 0"),
        (lambda e: [e[0], *e], "event 2 .* twice"),
        (lambda e: [*e, e[0]], "was added"),
        (lambda e: [None, *e], "event 1 is not an event"),
    ],
)
def test_it_says_where_an_export_breaks(raw, change, where):
    export = json.loads(raw)

    with pytest.raises(Broken, match=where):
        verify(json.dumps(export | {"events": change(export["events"])}).encode())


def test_no_part_of_the_seal_can_be_changed(raw):
    export = json.loads(raw)
    changes = {"count": 3, "incident": "metro:1", "hashes": [], "timezone": "UTC", "profile": "{}", "remark": "fine"}

    for name, value in changes.items():
        with pytest.raises(Broken, match="seal was changed"):
            verify(json.dumps(export | {"seal": export["seal"] | {name: value}}).encode())


def test_a_file_that_reads_two_ways_or_stops_short_is_broken(raw):
    with pytest.raises(Broken, match="'actor' twice"):
        verify(raw.replace(b'{"actor":', b'{"actor":"x","actor":', 1))
    with pytest.raises(Broken, match="cut off"):
        verify(raw[:5000])


def test_only_the_trusted_key_shows_an_export_that_was_sealed_again(raw, key):
    export = json.loads(raw)
    again = resealed(export | {"events": export["events"][:3]})

    assert verify(again)[1].count == 3
    with pytest.raises(Broken, match="another key"):
        verify(again, read_public_key(key))
    with pytest.raises(Broken, match="already broken"):
        verify(resealed(export | {"events": export["events"][1:3]}))


def test_the_command_says_what_it_proved(raw, key, tmp_path):
    file, pem = tmp_path / "export.json", tmp_path / "key.pem"
    file.write_bytes(raw)
    pem.write_bytes(read_public_key(key).public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo))

    alone, trusted = fireground("verify", file), fireground("verify", file, "--public-key", pem)
    file.write_bytes(raw.replace(b"basement", b"attic", 1))
    changed = fireground("verify", file, "--public-key", key)

    assert (alone.returncode, trusted.returncode, changed.returncode) == (0, 0, 1)
    assert "NOT PROVED" in alone.stdout and "NOT PROVED" not in trusted.stdout
    assert "mayday.declared) was changed" in changed.stderr


def test_an_export_alone_gives_the_servers_analysis(worked, raw, tmp_path):
    (tmp_path / "export.json").write_bytes(raw)

    made = fireground("report", tmp_path / "export.json", "--format", "json")

    assert json.loads(made.stdout) == worked.api.ok("GET", f"{worked.path}/analysis")
