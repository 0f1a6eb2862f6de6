"""Runs blocking calls without keeping the process from stopping."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")


class OwnThread:
    """Runs calls one after another on one daemon thread: a Kafka client is not thread safe, and can block for long."""

    def __init__(self, name: str) -> None:
        self._calls: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        threading.Thread(target=self._serve, name=name, daemon=True).start()

    async def run(self, call: Callable[[], T]) -> T:
        outcome: Future[T] = Future()
        self._calls.put((call, outcome))
        return await asyncio.wrap_future(outcome)

    def _serve(self) -> None:
        while True:
            call, outcome = self._calls.get()
            if outcome.set_running_or_notify_cancel():
                try:
                    outcome.set_result(call())
                except Exception as error:
                    outcome.set_exception(error)
