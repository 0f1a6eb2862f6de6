"""A broker of its own, which demands TLS, a client's certificate and a SCRAM password."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from kafka import KafkaAdminClient
from kafka.admin import UserScramCredentialUpsertion

from infra.cluster.kafka import Kafka, missing_tool
from infra.cluster.processes import free_port
from tests.harness import Server, fireground, soon
from tests.regional.journals import is_relayed, written

PASSWORD = "correct horse"


def certify(folder, name):
    """Each is its own authority."""
    request = f"req -x509 -newkey rsa:2048 -nodes -days 1 -keyout {name}.key -out {name}.crt -subj /CN={name}"
    command = ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / f"{name}.pem").write_text((folder / f"{name}.key").read_text() + (folder / f"{name}.crt").read_text())


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    """The settings that reach it."""
    if tool := missing_tool():
        pytest.skip(f"KAFKA OVER TLS WAS NOT TESTED: install {tool}")
    folder, address = tmp_path_factory.mktemp("secure"), f"127.0.0.1:{free_port()}"
    certify(folder, "broker"), certify(folder, "client")

    def with_a_secure_listener(settings):
        login = "org.apache.kafka.common.security.scram.ScramLoginModule required;"
        return settings | {
            **{name: f"{settings[name]},SECURE://{address}" for name in ("listeners", "advertised.listeners")},
            "listener.security.protocol.map": settings["listener.security.protocol.map"] + ",SECURE:SASL_SSL",
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": folder / "broker.pem",
            "ssl.truststore.type": "PEM",
            "ssl.truststore.location": folder / "client.crt",
            "sasl.enabled.mechanisms": "SCRAM-SHA-512",
            "listener.name.secure.ssl.client.auth": "required",
            "listener.name.secure.scram-sha-512.sasl.jaas.config": login,
        }

    with Kafka(folder, amend=with_a_secure_listener) as kafka:
        with KafkaAdminClient(bootstrap_servers=kafka.bootstrap) as admin:
            admin.alter_user_scram_credentials([UserScramCredentialUpsertion("region", "SCRAM-SHA-512", PASSWORD)])
        yield {
            "kafka_brokers": address,
            "kafka_partitions": 1,
            "kafka_security_protocol": "SASL_SSL",
            "kafka_username": "region",
            "kafka_password": PASSWORD,
            "kafka_ca_file": folder / "broker.crt",
            "kafka_cert_file": folder / "client.crt",
            "kafka_key_file": folder / "client.key",
        }
        kafka.kill()


def test_a_mayday_goes_to_the_topic_and_comes_back_over_tls_and_scram(secure, databases, tmp_path):
    live, restored = databases(), databases()
    with Server(tmp_path / "log", database_url=live, **secure) as server:
        fire = server.admin.enrol().open()
        fire.report("mayday.declared"), fire.report("mayday.terminated", outcome="cancelled")
        fire.wait_for("task.lapsed", owner="dispatch")
        soon(lambda: is_relayed(live), 60)

    done = fireground("restore", database_url=restored, **secure)

    assert written(restored) == written(live), done.stderr
    assert PASSWORD not in server.log.read_text()


def test_each_wrong_setting_is_named(secure, databases):
    mistakes = {
        "FIREGROUND_KAFKA_PASSWORD": {"kafka_password": "wrong"},
        "not signed by FIREGROUND_KAFKA_CA_FILE": {"kafka_ca_file": secure["kafka_cert_file"]},
        "_CERT_FILE and": {"kafka_cert_file": None, "kafka_key_file": None},
    }

    def complaint(wrong):
        return fireground("restore", database_url=databases(), **secure | wrong).stderr

    with ThreadPoolExecutor() as threads:
        said = dict(zip(mistakes, threads.map(complaint, mistakes.values()), strict=True))

    assert {cause: text for cause, text in said.items() if cause not in text} == {}
