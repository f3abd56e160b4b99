"""The bridge's process. Its orders come on standard input, which closes however the daemon ends."""

import asyncio
import json
import logging
import socket
import sys
from typing import Any

from aiohttp import web
from aiohttp.http import HttpProcessingError

from inkd.web.app import make_app
from inkd.web.guard import Guard
from inkd.web.upstream import Upstream


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A malformed request is answered with its cause. Its traceback would quote it, token and all."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))


async def _serve(orders: dict[str, Any]) -> None:
    logging.getLogger("aiohttp.server").addFilter(_is_our_fault)
    listener = socket.socket(fileno=orders["port"])
    guard = Guard(orders["token"], orders["host"], listener.getsockname()[0])
    runner = web.AppRunner(
        make_app(Upstream(orders["socket"]), guard),
        access_log=None,  # It would hold the token.
        handler_cancellation=True,
        auto_decompress=False,
        keepalive_timeout=75,
        shutdown_timeout=0.1,
    )
    await runner.setup()
    await web.SockSite(runner, listener).start()
    orphaned = asyncio.Event()
    loop = asyncio.get_running_loop()
    loop.add_reader(sys.stdin, orphaned.set)
    await orphaned.wait()
    loop.remove_reader(sys.stdin)
    await runner.cleanup()


if line := sys.stdin.readline():
    asyncio.run(_serve(json.loads(line)))
