"""`fireground serve` and `fireground service`"""

import asyncio
from contextlib import ExitStack
from enum import StrEnum
from functools import partial
from typing import Annotated

import typer
from pydantic import SecretStr

from fireground_runtime.logs import log

from ..postgres.databases import DEFAULT_DATA, Data
from ..postgres.embedded import EmbeddedPostgres
from ..postgres.programs import PostgresError
from ..server import running
from ..server.process import Process
from ..terminal import fail, say

Address = Annotated[str, typer.Option("--host", help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535)]


class ServiceName(StrEnum):
    accountability = "accountability"
    dispatch = "dispatch"
    notifier = "notifier"


def serve(
    data: Data = None,
    address: Address = "127.0.0.1",
    port: Port = 8000,
    postgres_port: Annotated[int | None, typer.Option(help="Also open Postgres on loopback, for analysts.")] = None,
) -> None:
    """Run all three services in one process, on an embedded Postgres."""
    settings = running.read_settings()
    with running.clear_failures(), running.listen(address, port) as listener, ExitStack() as stack:
        watch = None
        if data or not settings.database_url:
            postgres = stack.enter_context(EmbeddedPostgres(data or DEFAULT_DATA, postgres_port))
            settings.database_url, watch = SecretStr(postgres.url), partial(_keep_running, postgres)
        url = f"http://{f'[{address}]' if ':' in address else address}:{listener.getsockname()[1]}"
        server = running.Server(Process(settings))
        running.run(server.run_on(listener, partial(_welcome, url), watch))


def service(name: ServiceName, address: Address = "127.0.0.1", port: Port = 8000) -> None:
    """Run one service, on FIREGROUND_DATABASE_URL and FIREGROUND_KAFKA_BROKERS."""
    settings = running.read_settings()
    if not settings.database_url:
        fail("set FIREGROUND_DATABASE_URL, such as postgresql://fireground:PASSWORD@localhost/fireground")

    def announce(admin_key: str | None) -> None:
        log.info("serving", service=name.value, port=port, kafka=bool(settings.kafka_brokers))
        if admin_key:
            say(f"The admin key, shown only this once: {admin_key}")

    with running.clear_failures(), running.listen(address, port) as listener:
        running.run(running.Server(Process(settings, [name.value])).run_on(listener, announce))


async def _keep_running(postgres: EmbeddedPostgres) -> None:
    while True:
        await asyncio.sleep(2)
        try:
            if await asyncio.to_thread(postgres.ensure_running):
                log.warning("the embedded Postgres had stopped, and was started again")
        except (PostgresError, OSError) as error:
            log.error("the embedded Postgres has stopped, and will not start", cause=str(error))


def _welcome(url: str, admin_key: str | None) -> None:
    say(f"fireground is serving on {url}. It aids the radio and never replaces it.", "bold")
    if admin_key:
        say(f"\nThe admin key, shown only this once:\n\n    export FIREGROUND_KEY={admin_key}")
    say(f"\nNext:\n    {url}/board    paste a key, and start the practice drill\n    {url}/docs     the API")
    say("\nCtrl-C stops it.")
