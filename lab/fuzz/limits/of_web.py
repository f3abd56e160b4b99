"""The limits of the web bridge that belongs to the daemon under trial."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path

from aiohttp import ClientSession, CookieJar

from inkd.client import InkdError
from lab.fuzz.limits.measure import ACCEPTED, MIB, Outcome, cap_memory, measured


async def _post(session: ClientSession, root: str, path: str, mebibytes: int, more: bytes) -> None:
    async def body() -> AsyncIterator[bytes]:
        yield b"{}".ljust(MIB)
        for _ in range(mebibytes - 1):
            yield b" " * MIB
        yield more

    async with session.post(root + path, data=body(), headers={"Content-Type": "application/json"}) as reply:
        if not reply.ok:
            raise InkdError(**await reply.json())


async def _listen(session: ClientSession, root: str, count: int) -> None:
    async with AsyncExitStack() as stack:
        for _ in range(count):
            await stack.enter_async_context(session.ws_connect(f"{root}events?topics=page"))


_TRIALS = {
    "web, JSON of 8 MiB + 1": ("too_large", partial(_post, path="api/status", mebibytes=8, more=b" ")),
    "web, JSON of 8 MiB": (ACCEPTED, partial(_post, path="api/status", mebibytes=8, more=b"")),
    "web, upload of 256 MiB + 1": (
        "too_large",
        partial(_post, path="import?name=a", mebibytes=256, more=b" "),
    ),
    "web, 32 WebSockets": (ACCEPTED, partial(_listen, count=32)),
    "web, 33 WebSockets": ("503", partial(_listen, count=33)),
}


def outcomes(link: str, daemon: int, only: str) -> Iterator[Outcome]:
    async def visit(name: str) -> None:
        # The jar otherwise keeps no cookie from a numeric address.
        async with ClientSession(cookie_jar=CookieJar(unsafe=True)) as session:
            (await session.get(link)).close()
            await _TRIALS[name][1](session, link.partition("?")[0])

    def attempt(name: str) -> None:
        asyncio.run(visit(name))

    children = Path(f"/proc/{daemon}/task").glob("*/children")
    pids = [int(pid) for path in children for pid in path.read_text().split()]
    [bridge] = (pid for pid in pids if b"inkd.web" in Path(f"/proc/{pid}/cmdline").read_bytes())
    cap_memory(bridge)
    for name, (expected, _) in _TRIALS.items():
        if only in name:
            yield measured(name, expected, bridge, partial(attempt, name))
