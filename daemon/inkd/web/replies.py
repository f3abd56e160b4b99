"""What all replies share: their headers, and the form of an error."""

import base64
import hashlib
import html
import json
import logging
from string import Template

from aiohttp import web
from aiohttp.typedefs import Handler

from inkd.client import InkdError

log = logging.getLogger(__name__)

_STATUS = {
    "bad_request": 400,
    "bad_parameter": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "unknown_method": 404,
    "conflict": 409,
    "too_large": 413,
    "bad_file": 422,
    "not_supported": 501,
    "busy": 503,
    "unreachable": 503,
    "storage": 507,
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_STYLE = (
    "html{color-scheme:light dark;font:1.05rem/1.6 system-ui,sans-serif}"
    "body{max-width:30rem;margin:18vh auto;padding:0 1.5rem}h1{font:2rem/1.2 Georgia,serif}"
    "pre{padding:.8rem 1rem;border-radius:.5rem;background:#8882}"
)
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
_LOCKED = Template(f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>inkd</title><link rel="icon" href="data:,"><style>{_STYLE}</style>
<h1>$heading</h1>
<p>To open your notes, run this on the machine where inkd runs, and follow the link that it prints:</p>
<pre>inkd-cli web</pre>
<p>This browser remembers the link, so you need it only once.</p>
""")


def to_json(value: object) -> str:
    try:
        return json.dumps(value, separators=(",", ":"), allow_nan=False)
    except TypeError:
        raise InkdError("not_supported", "the answer holds bytes, which only the socket carries") from None


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    if request.path.startswith("/static/"):
        response.headers["Cache-Control"] = "private, no-cache"
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)


@web.middleware
async def explain_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except InkdError as error:
        status, code, message = _STATUS.get(error.code, 500), error.code, error.message
    except web.HTTPError as error:
        status, message = error.status, error.text or error.reason
        code = next((name for name, number in _STATUS.items() if number == status), "bad_request")
    except ConnectionError:
        return web.Response(status=400)  # The browser has left.
    except Exception as error:
        log.exception("the web page's server failed on %r", request.path)
        status, code, message = 500, "internal", f"the web page's server failed: {error!r}"
    if request.path == "/" and status in (401, 403):
        return _locked_page(request, status)
    return web.json_response({"code": code, "message": message}, status=status)


def _locked_page(request: web.Request, status: int) -> web.Response:
    heading = "This link is out of date" if "token" in request.query else "These notes are private"
    page = _LOCKED.substitute(heading=html.escape("This is not inkd's address" if status == 403 else heading))
    policy = f"default-src 'none'; img-src data:; style-src 'sha256-{_STYLE_HASH}'; frame-ancestors 'none'"
    return web.Response(
        status=status, text=page, content_type="text/html", headers={"Content-Security-Policy": policy}
    )
