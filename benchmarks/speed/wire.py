"""An HTTP client and a webhook receiver that are as small as can be, since they share the cores with the server."""

import asyncio
import re
import time
from collections import defaultdict
from typing import Any, Self
from urllib.parse import urlsplit

import orjson

_LENGTH = re.compile(rb"(?i)content-length: *(\d+)")


class Line:
    """One kept-alive connection. Any answer but a success stops the benchmark."""

    def __init__(self, url: str, key: str = "") -> None:
        self.address, self.key = urlsplit(url), key

    async def __aenter__(self) -> Self:
        self._reader, self._writer = await asyncio.open_connection(self.address.hostname, self.address.port)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._writer.close()

    async def send(self, method: str, path: str, content: Any = None) -> bytes:
        body = b"" if content is None else orjson.dumps(content)
        head = f"{method} {path} HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer {self.key}\r\n"
        self._writer.write(
            f"{head}Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body
        )
        status, answer = await _message(self._reader)
        if status[9:10] != b"2" or b'"problem":{' in answer:
            raise RuntimeError(f"{method} {path}: {status[:12]!r} {answer[answer.find(b'problem') :][:300]!r}")
        return answer

    async def listen(self, path: str) -> None:
        """Open a live stream."""
        self._writer.write(f"GET {path} HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer {self.key}\r\n\r\n".encode())
        head, _ = await _message(self._reader)
        if head[9:10] != b"2":
            raise RuntimeError(f"GET {path}: {head[:12]!r}")

    async def hear(self, text: bytes) -> None:
        await self._reader.readuntil(text)

    async def timed(self, method: str, path: str, content: Any = None) -> float:
        began = time.perf_counter()
        await self.send(method, path, content)
        return time.perf_counter() - began


class Pager:
    """Notes when each incident's webhook arrives."""

    async def __aenter__(self) -> Self:
        self.heard: defaultdict[str, asyncio.Future[float]] = defaultdict(asyncio.Future)
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}/"
        return self

    async def __aexit__(self, *_: object) -> None:
        self._server.close()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            while True:
                _, body = await _message(reader)
                if not (heard := self.heard[orjson.loads(body)["incident"]]).done():
                    heard.set_result(time.perf_counter())
                writer.write(b"HTTP/1.1 204 No Content\r\n\r\n")
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()


async def _message(reader: asyncio.StreamReader) -> tuple[bytes, bytes]:
    head = await reader.readuntil(b"\r\n\r\n")
    length = _LENGTH.search(head)
    return head, await reader.readexactly(int(length[1]) if length else 0)
