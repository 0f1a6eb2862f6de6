import socket
import sys

import pytest

from infra.cluster.processes import ClusterError, Process, stop_together
from infra.cluster.topology import Cluster


def test_a_taken_port_is_named_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ClusterError, match=f"port {port} is in use"), Cluster(tmp_path / "cluster", port=port):
            pass

    assert not (tmp_path / "cluster").exists()


def test_a_process_that_exits_at_start_is_reported_with_its_last_words(tmp_path):
    process = Process("dispatch-0", [sys.executable, "-c", "raise SystemExit('no database')"], tmp_path / "log")
    process.start(wait=False)

    with pytest.raises(ClusterError, match=r"(?s)dispatch-0 exited.*no database"):
        process.wait_until(lambda: False)


def test_a_frozen_process_still_gets_to_stop_cleanly(tmp_path):
    script = "import signal, time; signal.signal(15, lambda *_: exit('bye')); print('up', flush=True); time.sleep(5)"
    process = Process("notifier-0", [sys.executable, "-c", script], tmp_path / "log")
    process.start()
    process.wait_until(lambda: "up" in process.log.read_text())
    process.freeze()

    stop_together([process])

    assert process.log.read_text().split() == ["up", "bye"]
