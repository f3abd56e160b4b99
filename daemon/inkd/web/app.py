"""The table of addresses."""

from pathlib import Path

from aiohttp import web

from inkd.web.files import Files
from inkd.web.guard import Guard
from inkd.web.pictures import Pictures
from inkd.web.relay import Relay
from inkd.web.replies import add_headers, explain_errors
from inkd.web.upstream import Upstream

_STATIC = Path(__file__).with_name("static")


def make_app(daemon: Upstream, guard: Guard) -> web.Application:
    relay, pictures, files = Relay(daemon), Pictures(daemon), Files(daemon)
    app = web.Application(middlewares=[explain_errors, guard.admit])
    app.on_response_prepare.append(add_headers)
    app.add_routes(
        [
            web.get("/", _index),
            web.static("/static", _STATIC),
            web.post("/api/{method}", relay.call),
            web.get("/events", relay.events, allow_head=False),
            web.get("/pages/{page}/thumbnail", pictures.thumbnail),
            web.get("/pages/{page}/background", pictures.background),
            web.get("/export", files.download, allow_head=False),
            web.post("/import", files.upload),
        ]
    )
    return app


async def _index(_: web.Request) -> web.FileResponse:
    return web.FileResponse(_STATIC / "index.html")
