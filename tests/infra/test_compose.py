"""What can be held true of the container files without a Docker engine."""

import re
from pathlib import Path

import pytest
import yaml

from infra.cluster import proxy
from infra.cluster.topology import SERVICES

ROOT = Path(__file__).parents[2]
CONTAINERS = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "infra/Dockerfile").read_text()
NGINX = (ROOT / "infra/nginx.conf").read_text()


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
def test_nginx_and_prometheus_look_for_each_service_where_it_listens(service):
    *command, port = CONTAINERS[service]["command"]
    jobs = yaml.safe_load((ROOT / "infra/prometheus/prometheus.yml").read_text())["scrape_configs"]
    (target,) = next(job["dns_sd_configs"] for job in jobs if job["job_name"] == service)

    assert command == ["service", service, "--host", "0.0.0.0", "--port"]
    assert set(re.findall(r"proxy_pass (\S+);", NGINX)) == {f"http://$service:{port}"}
    assert (target["names"], target["port"]) == ([service], int(port))


def test_nginx_routes_as_the_local_proxy_does():
    routes = [(pattern, service.strip('"')) for pattern, service in re.findall(r"^ +~(\S+) +(\S+);", NGINX, re.M)]

    assert routes == list(proxy.ROUTES.items())
    assert re.search(rf"default +{proxy.DEFAULT_SERVICE};", NGINX)
    assert re.search(rf"location = {proxy.STREAM} {{[^}}]*proxy_buffering off;", NGINX)
    assert f"client_max_body_size {proxy.MAX_BODY >> 20}m;" in NGINX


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
