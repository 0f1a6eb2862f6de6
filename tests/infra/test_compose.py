"""What can be held true of the container files without a Docker engine."""

import re
import shutil
import subprocess
from pathlib import Path

import prometheus_client
import pytest
import yaml

from fireground_runtime import metrics  # noqa: F401 (it registers the metrics)
from infra.cluster import proxy
from infra.cluster.topology import SERVICES

ROOT = Path(__file__).parents[2]
CONTAINERS = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "infra/Dockerfile").read_text()
HAPROXY = (ROOT / "infra/haproxy.cfg").read_text()


@pytest.mark.parametrize("name", CONTAINERS)
def test_every_container_is_pinned_checked_and_not_root(name):
    container = CONTAINERS[name]
    images = [container["image"]] if "image" in container else re.findall(r"^FROM (\S+)", DOCKERFILE, re.M)

    assert images
    assert all(re.search(r":v?\d+\.\d+", image) for image in images)
    assert container["healthcheck"]["test"]
    assert container["user"].split(":")[0] not in ("root", "0")
    assert container["cap_drop"] == ["ALL"]


def test_no_secret_has_a_default():
    secrets = [
        value
        for container in CONTAINERS.values()
        for name, value in container.get("environment", {}).items()
        if name.endswith(("PASSWORD", "KEY", "DATABASE_URL"))
    ]
    required = [re.search(r"\$\{(\w+):\?", value) for value in secrets]

    assert all(required)
    assert {f"{match[1]}=" for match in required} == set(
        re.findall(r"^\w.*", (ROOT / ".env.example").read_text(), re.M)
    )


def test_only_the_proxy_and_prometheus_are_published_and_on_loopback():
    published = {name: container["ports"] for name, container in CONTAINERS.items() if "ports" in container}

    assert published.keys() == {"proxy", "prometheus"}
    assert all("127.0.0.1:" in port for ports in published.values() for port in ports)


def test_the_image_is_built_from_files_that_exist_and_are_not_ignored():
    copied = {name for line in re.findall(r"^COPY (?!--)(.+) \S+$", DOCKERFILE, re.M) for name in line.split()}

    assert copied == set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M))
    assert all((ROOT / name).exists() for name in copied)


@pytest.mark.parametrize("service", SERVICES)
def test_the_proxy_and_prometheus_look_for_each_service_where_it_listens(service):
    *command, port = CONTAINERS[service]["command"]
    jobs = yaml.safe_load((ROOT / "infra/prometheus/prometheus.yml").read_text())["scrape_configs"]
    (target,) = next(job["dns_sd_configs"] for job in jobs if job["job_name"] == service)

    assert command == ["service", service, "--host", "0.0.0.0", "--port"]
    assert re.findall(rf"server-template .* {service}:(\d+)", HAPROXY) == [port, port]
    assert (target["names"], target["port"]) == ([service], int(port))


def test_haproxy_routes_as_the_local_proxy_does():
    routes = re.findall(r"(?:str\((\w+)\) )?if { var\(txn.path\) -m reg '(\S+)' }", HAPROXY)

    assert [(pattern, service) for service, pattern in routes] == list(proxy.ROUTES.items())


@pytest.mark.parametrize("command", ["check config prometheus.yml", "test rules alerts.test.yml"])
def test_promtool_takes_the_configuration_and_each_alert_fires_when_it_should(command):
    if not shutil.which("promtool"):
        pytest.skip("THE ALERT RULES WERE NOT TESTED: install Prometheus")

    done = subprocess.run(["promtool", *command.split()], cwd=ROOT / "infra/prometheus", capture_output=True, text=True)

    assert done.returncode == 0, done.stdout + done.stderr


def test_every_alert_has_a_test_and_reads_metrics_that_exist():
    rules, tests = ((ROOT / "infra/prometheus" / name).read_text() for name in ("alerts.yml", "alerts.test.yml"))
    served = {f"{one.name}{'_total' * (one.type == 'counter')}" for one in prometheus_client.REGISTRY.collect()}

    assert set(re.findall(r"- alert: (\w+)", rules)) == set(re.findall(r'alertname="(\w+)"', tests))
    assert set(re.findall(r"\b(?:fireground|process)_\w+", rules)) <= served


@pytest.mark.parametrize(
    ("path", "service"),
    [
        ("/v1/dispatch/emergency-buttons", "dispatch"),
        ("/v1/notifications/subscriptions", "notifier"),
        ("/v1/cisd", "notifier"),
        ("/v1/cisd/referrals", "notifier"),
        ("/v1/cisdx", "accountability"),
        ("/v1/incidents/v1/dispatch/events", "accountability"),
        ("/", "accountability"),
    ],
)
def test_each_path_goes_to_its_service(path, service):
    assert proxy.service_for(path) == service
