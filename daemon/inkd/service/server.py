"""MessagePack-RPC on the Unix socket. The event loop only moves bytes; requests run in threads."""

import asyncio
import logging
import socket
import sys
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from typing import Any

import msgpack

from inkd.devices.scheduling import wake_promptly
from inkd.service import methods
from inkd.service.channel import FellBehind
from inkd.service.errors import Code, RequestError
from inkd.service.feed import Feed
from inkd.service.parameters import checked
from inkd.service.pipeline import Pipeline
from inkd.service.wire import MAX_REQUEST_BYTES, Framer, parse_request, request_id
from inkd.store import StoreError
from inkd.web import Site, WebError

log = logging.getLogger(__name__)

MAX_CONNECTIONS = 256
STALL_SECONDS = 60
# Requests above the small size share one allowance of memory while they arrive and run.
_SMALL_REQUEST = 1 << 20
_SHARED_BYTES = 2 * MAX_REQUEST_BYTES
_CHUNK = 1 << 16


class Server:
    def __init__(self, pipeline: Pipeline, site: Site | None = None) -> None:
        self.pipeline, self.site = pipeline, site
        # A thread for each waiting request, so that many a `sync` cannot hold up a `status`.
        self.threads = ThreadPoolExecutor(MAX_CONNECTIONS, "request")
        self.connections: dict[_Connection, asyncio.Task[Any]] = {}

    @asynccontextmanager
    async def serving(self, listener: socket.socket) -> AsyncIterator[None]:
        wake_promptly()
        # From Python 3.13 asyncio would remove the socket's file, which may be systemd's.
        keep: dict[str, Any] = {"cleanup_socket": False} if sys.version_info >= (3, 13) else {}
        server = await asyncio.start_unix_server(
            self._accept, sock=listener, backlog=socket.SOMAXCONN, **keep
        )
        try:
            yield
        finally:
            server.close()
            tasks = list(self.connections.values())
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            self.pipeline.processor.give_up()  # Or a `sync` would hold up the exit for a whole import.
            self.pipeline.darkroom.give_up()
            self.pipeline.analyst.give_up()
            self.threads.shutdown(cancel_futures=True)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = _Connection(self, reader, writer)
        task = self.connections[connection] = asyncio.create_task(connection.run())
        task.add_done_callback(lambda _: self.connections.pop(connection))


class _Connection:
    """Answers one client's requests in turn, and sends its events between the replies."""

    def __init__(self, server: Server, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._server, self._reader, self._writer = server, reader, writer
        self._framer = Framer()
        self._sending = asyncio.Lock()
        self._streaming: asyncio.Task[None] | None = None
        self.held_bytes = 0

    async def run(self) -> None:
        try:
            try:
                await self._serve()
            except RequestError as error:
                await self._refuse(error)
            await self._finish_sending()
        except OSError:
            pass  # The client left or stalled; TimeoutError is an OSError.
        finally:
            if self._streaming:
                self._streaming.cancel()
            self._writer.transport.abort()

    async def _serve(self) -> None:
        crowded = list(self._server.connections).index(self) >= MAX_CONNECTIONS
        while data := await self._receive(STALL_SECONDS if self._framer.pending or crowded else None):
            self._framer.feed(data)
            if crowded:
                raise RequestError(Code.BUSY, f"inkd already has {MAX_CONNECTIONS} connections")
            self._hold(len(self._framer.pending))
            while message := self._framer.next_message():
                await self._answer(message)
                self._hold(len(self._framer.pending))

    async def _receive(self, patience: float | None) -> bytes:
        async with asyncio.timeout(patience):
            return await self._reader.read(_CHUNK)

    def _hold(self, size: int) -> None:
        self.held_bytes = size if size > _SMALL_REQUEST else 0
        if self.held_bytes and sum(other.held_bytes for other in self._server.connections) > _SHARED_BYTES:
            raise RequestError(Code.BUSY, "too many large requests are arriving at once; try again")

    async def _refuse(self, error: RequestError) -> None:
        """Give up on the stream, but read on: a client that is still sending could not see the reply."""
        number = request_id(self._framer.pending)
        self._framer, self.held_bytes = Framer(), 0
        if self._streaming:
            self._streaming.cancel()
        await self._send(_reply(number, error=error))
        self._writer.write_eof()
        async with asyncio.timeout(STALL_SECONDS):
            while await self._reader.read(_CHUNK):
                pass

    async def _answer(self, message: bytearray) -> None:
        number = request_id(message)
        loop = asyncio.get_running_loop()
        try:
            outcome = await loop.run_in_executor(self._server.threads, self._execute, number, message)
            if isinstance(outcome, dict):
                await self._subscribe(number, outcome)
                return
        except RequestError as error:
            outcome = _reply(number, error=error)
        await self._send(outcome)

    def _execute(self, number: int | None, message: bytearray) -> bytes | dict[str, Any]:
        """The reply, or the arguments of a `subscribe`, which only the event loop can carry out."""
        method, parameters = parse_request(message)
        if method == "subscribe":
            return checked(Feed, parameters)
        if method in ("web.link", "web.renew"):
            checked(_web_link, parameters)
            return _reply(number, _web_link(self._server.site, method == "web.renew"))
        with self._server.pipeline.gate.shared():
            return _reply(number, methods.call(self._server.pipeline, method, parameters))

    async def _subscribe(self, number: int | None, arguments: dict[str, Any]) -> None:
        async with self._sending:
            try:
                feed = Feed(self._server.pipeline.journal, **arguments)
            except StoreError as error:
                raise RequestError(Code.STORAGE, str(error)) from None
            if self._streaming:
                self._streaming.cancel()
            self._streaming = asyncio.create_task(self._stream(feed))
            self._streaming.add_done_callback(lambda _: feed.close())
            await self._write(_reply(number, feed.result))

    async def _stream(self, feed: Feed) -> None:
        try:
            async for portion in feed.portions():
                await self._send(portion)
                await asyncio.sleep(0)  # A long replay takes turns with other clients.
        except (FellBehind, TimeoutError):
            log.warning("dropped a subscriber that did not keep up")
        except StoreError as error:
            log.error("dropped a subscriber: %s", error)
        except OSError:
            pass
        self._writer.transport.abort()

    async def _send(self, data: bytes) -> None:
        async with self._sending:
            await self._write(data)

    async def _write(self, data: bytes) -> None:
        self._writer.write(data)
        await self._drain()

    async def _finish_sending(self) -> None:
        self._writer.transport.set_write_buffer_limits(0)
        await self._drain()

    async def _drain(self) -> None:
        """Wait for room in the buffer as long as the client reads anything at all."""
        while waiting := self._writer.transport.get_write_buffer_size():
            with suppress(TimeoutError):
                async with asyncio.timeout(STALL_SECONDS):
                    return await self._writer.drain()
            if self._writer.transport.get_write_buffer_size() >= waiting:
                raise TimeoutError
        return await self._writer.drain()  # It raises if the client has left.


def _web_link(site: Site | None, renew: bool) -> dict[str, Any]:
    if site is None:
        advice = "start inkd with --web 8750, or put web = 8750 in its config file"
        raise RequestError(Code.NOT_SUPPORTED, f"the web page is off; {advice}")
    if renew:
        try:
            site.renew()
        except WebError as error:
            raise RequestError(Code.STORAGE, str(error)) from None
    links = site.links()
    return {"link": links[0], "others": links[1:]}


def _reply(number: int | None, result: object = None, error: RequestError | None = None) -> bytes:
    return bytes(msgpack.packb([1, number, error and error.to_wire(), result]))
