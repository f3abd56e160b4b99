"""The socket's methods and events, as JSON."""

import asyncio
import json
from contextlib import suppress

from aiohttp import WSCloseCode, web

from inkd.client import InkdError
from inkd.web.replies import to_json
from inkd.web.requests import STALL_SECONDS, body_pieces, optional_number
from inkd.web.upstream import Conversation, Upstream

MAX_JSON_BYTES = 8 << 20
MAX_LISTENERS = 32
# The last two would hand the token to scripts, from which the cookie hides it.
_SOCKET_ONLY = ("subscribe", "web.link", "web.renew")


class Relay:
    def __init__(self, daemon: Upstream) -> None:
        self._daemon = daemon
        self._listeners = asyncio.Semaphore(MAX_LISTENERS)

    async def call(self, request: web.Request) -> web.Response:
        method = request.match_info["method"]
        if method in _SOCKET_ONLY:
            raise InkdError("forbidden", f"{method} is only for the socket")
        body = b"".join([piece async for piece in body_pieces(request, MAX_JSON_BYTES)])
        try:
            parameters = json.loads(body or b"{}")
        except (ValueError, RecursionError) as error:
            raise InkdError("bad_request", f"the parameters are not JSON: {error}") from None
        if not isinstance(parameters, dict):
            raise InkdError("bad_request", "the parameters must be a JSON object")
        return web.json_response(await self._daemon.call(method, parameters), dumps=to_json)

    async def events(self, request: web.Request) -> web.WebSocketResponse:
        topics = [topic for topic in request.query.get("topics", "").split(",") if topic]
        if "raw" in topics:
            raise InkdError("bad_parameter", "the topic raw holds bytes, which only the socket carries")
        if self._listeners.locked():
            raise InkdError("busy", f"the page is already open {MAX_LISTENERS} times")
        wanted = {"topics": topics, "since": optional_number(request, "since")}
        async with self._listeners, self._daemon.converse("subscribe", wanted) as feed:
            browser = web.WebSocketResponse(max_msg_size=1024, compress=False, heartbeat=STALL_SECONDS)
            await browser.prepare(request)
            forwarding = asyncio.create_task(_forward(feed, browser, request))
            try:
                async for _ in browser:  # It has nothing to say, but reading notices when it leaves.
                    pass
            finally:
                forwarding.cancel()
        return browser


async def _forward(feed: Conversation, browser: web.WebSocketResponse, request: web.Request) -> None:
    """Nothing queues here: events wait in the daemon's bounded feed until the browser has room."""
    message: object = {"topic": "hello", **feed.result}
    with suppress(ConnectionError, TimeoutError):
        try:
            while True:
                async with asyncio.timeout(STALL_SECONDS):
                    await browser.send_str(to_json(message))
                message = await feed.events()
        except InkdError:
            await browser.close(code=WSCloseCode.TRY_AGAIN_LATER, drain=False)
            return
    if request.transport:
        request.transport.abort()
