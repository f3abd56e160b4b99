"""The daemon's socket, for asyncio. Each request has a connection of its own, so none waits for another."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

import msgpack

from inkd.client import InkdError, Unreachable

# Browsers must leave most of the daemon's 256 connections to other clients.
_REQUESTS_AT_ONCE = 32
_CHUNK = 1 << 16


class Conversation:
    """A request's result, and the events that follow it."""

    result: Any

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader
        self._unpacker = msgpack.Unpacker(max_buffer_size=0)

    async def await_reply(self) -> None:
        while (reply := next(self._unpacker, None)) is None:
            await self._receive()
        _, _, error, self.result = reply
        if error:
            raise InkdError(error["code"], error["message"])

    async def events(self) -> list[dict[str, Any]]:
        """All that have arrived, at least one."""
        while not (events := [{"topic": topic, **fields} for _, topic, (fields,) in self._unpacker]):
            await self._receive()
        return events

    async def _receive(self) -> None:
        try:
            data = await self._reader.read(_CHUNK)
        except OSError:
            data = b""
        if not data:
            raise Unreachable("inkd closed the connection")
        self._unpacker.feed(data)


class Upstream:
    def __init__(self, path: str) -> None:
        self.path = path
        self._turns = asyncio.Semaphore(_REQUESTS_AT_ONCE)

    async def call(self, method: str, parameters: Mapping[str, object]) -> Any:
        async with self._turns, self.converse(method, parameters) as conversation:
            return conversation.result

    @asynccontextmanager
    async def converse(self, method: str, parameters: Mapping[str, object]) -> AsyncIterator[Conversation]:
        try:
            request = msgpack.packb([0, 0, method, [parameters]])
        except (ValueError, OverflowError) as error:
            raise InkdError("bad_parameter", f"a parameter cannot be sent: {error}") from None
        try:
            reader, writer = await asyncio.open_unix_connection(self.path)
        except OSError as error:
            raise Unreachable(f"inkd cannot be reached: {error}") from None
        try:
            writer.write(request)
            conversation = Conversation(reader)
            await conversation.await_reply()
            yield conversation
        finally:
            writer.transport.abort()
