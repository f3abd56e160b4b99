"""Reading a request's numbers and body, within limits."""

import asyncio
import re
from collections.abc import AsyncIterator

from aiohttp import web

from inkd.client import InkdError

STALL_SECONDS = 60


def whole_number(name: str, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise InkdError("bad_parameter", f"{name} must be a whole number, not {text[:40]!r}")
    return int(text)


def optional_number(request: web.Request, name: str) -> int | None:
    return whole_number(name, request.query[name]) if name in request.query else None


async def body_pieces(request: web.Request, limit: int) -> AsyncIterator[bytes]:
    size = 0
    while max(size, request.content_length or 0) <= limit:
        try:
            async with asyncio.timeout(STALL_SECONDS):
                piece = await request.content.readany()
        except TimeoutError:
            raise web.HTTPRequestTimeout(text="the request stopped arriving") from None
        if not piece:
            return
        size += len(piece)
        yield piece
    raise InkdError("too_large", f"this may have at most {limit >> 20} MiB")
