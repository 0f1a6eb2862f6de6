"""`fireground watch`, against a real server."""

import subprocess

import pytest

from fireground.client import Client
from fireground.drop_folder import DropFolder
from infra.cluster.processes import free_port
from tests.cad.exports import export
from tests.harness import FIREGROUND, Incident, environment, fireground, soon


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def drop(metro, tmp_path):
    said = []
    drop = DropFolder(tmp_path, Client(metro.url, metro.key), said.append, grace_seconds=3600)
    drop.said = said
    yield drop
    drop.client.close()


def test_good_files_are_sent_and_a_bad_one_is_set_aside_with_the_reason(metro, tmp_path):
    for name, content in {
        "a.XML": export(),
        "b.xml": export(agencies=["Police"]),
        "c.xml": "<Call>",
        "d.tmp": "",
    }.items():
        (tmp_path / name).write_text(content)

    done = fireground("watch", tmp_path, "--once", "--patience", 0, url=metro.url, key=metro.key)

    assert (done.returncode, "left out" in done.stdout) == (1, True)
    assert files(tmp_path) == ["d.tmp", "refused/c.xml", "refused/c.xml.reason.txt", "sent/a.XML", "sent/b.xml"]
    assert "cut off" in (tmp_path / "refused/c.xml.reason.txt").read_text()
    assert Incident(metro, "4410").board()["personnel"] == 2


def test_a_half_written_file_waits_and_holds_up_no_other(drop, tmp_path):
    (tmp_path / "a.xml").write_text(export()[:300])
    (tmp_path / "b.xml").write_text(export("2"))
    drop.send_files(), drop.send_files()
    assert files(tmp_path) == ["a.xml", "sent/b.xml"]

    (tmp_path / "a.xml").write_text(export())
    drop.send_files()

    assert (files(tmp_path), drop.maybe_unfinished) == (["sent/a.xml", "sent/b.xml"], {})


def test_files_wait_while_the_server_is_away_and_that_is_said_once(drop, metro, tmp_path):
    (tmp_path / "a.xml").write_text(export())
    drop.client.url = f"http://127.0.0.1:{free_port()}"
    drop.send_files(), drop.send_files()
    assert (files(tmp_path), len(drop.said)) == (["a.xml"], 1)

    drop.client.url = metro.url
    drop.send_files()

    assert (files(tmp_path), drop.said[-1]) == (["sent/a.xml"], "Sending again.")


def test_a_key_that_may_not_feed_sets_no_file_aside(metro, tmp_path):
    (tmp_path / "a.xml").write_text(export())

    done = fireground("watch", tmp_path, "--once", url=metro.url, key=metro.with_roles("analyst").key)

    assert (done.returncode, "needs the role cad" in done.stdout, files(tmp_path)) == (2, True, ["a.xml"])


def test_the_time_in_a_files_name_tells_a_reopening_from_a_late_file(drop, metro, tmp_path):
    closed = export(closed="2026-03-14 03:00:00Z")
    for name, content, status in [
        ("7_2026031403000150.xml", closed, "closed"),
        ("7_2026031402500000.xml", export(), "closed"),
        ("7_2026031403050000.xml", export(), "open"),
    ]:
        (tmp_path / name).write_text(content)
        drop.send_files()
        assert Incident(metro, "4410").board()["status"] == status


def test_a_watcher_that_is_killed_and_started_again_loses_and_doubles_nothing(metro, tmp_path):
    for call in range(1, 41):
        (tmp_path / f"{call}.xml").write_text(export(call))
    command, settings = [FIREGROUND, "watch", str(tmp_path), "--delete"], environment(url=metro.url, key=metro.key)

    for left in (39, 0):
        with subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as watcher:
            try:
                soon(lambda left=left: len(files(tmp_path)) <= left)
            finally:
                watcher.kill()

    events = metro.ok("GET", "/v1/feed", params={"type": "unit.checked_in"})["events"]
    assert (len(events), len({event["incident"] for event in events})) == (40, 40)
