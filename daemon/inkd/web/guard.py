"""Who is let in: the right Host, the right Origin, and the token."""

import hmac
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from inkd.client import InkdError
from inkd.web.address import leads_here

# The longest that browsers keep a cookie. Every visit starts it afresh.
_COOKIE_SECONDS = 400 * 24 * 3600


class Guard:
    def __init__(self, token: str, given_host: str, bound_host: str) -> None:
        self._token, self._given, self._bound = token, given_host, bound_host

    @web.middleware
    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "")
        # Cookies ignore ports, and two daemons on one machine must not log each other out.
        cookie = f"inkd-{self._port_of(host)}"
        front_door = request.path == "/" and request.method in ("GET", "HEAD")
        _check_origin(request, host, front_door)
        has_link = front_door and self._is_token(request.query.get("token", ""))
        if not has_link and not self._is_token(request.cookies.get(cookie, "")):
            raise InkdError("unauthorized", "this needs the link that `inkd-cli web` prints")
        if front_door and "token" in request.query:
            response: web.StreamResponse = web.Response(status=303, headers={"Location": "/"})
        else:
            response = await handler(request)
        if front_door:
            # Strict would withhold the cookie after a link in a mail or a chat. No GET changes anything.
            response.set_cookie(cookie, self._token, max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax")
        return response

    def _is_token(self, offered: str) -> bool:
        return hmac.compare_digest(offered.encode(errors="replace"), self._token.encode())

    def _port_of(self, host: str) -> int:
        """Any port will do, since a tunnel may change it; the name must be ours."""
        try:
            parts = urlsplit(f"//{host}")
            plain = parts.netloc == host and parts.username is None
            if plain and leads_here(parts.hostname or "", self._given, self._bound):
                return parts.port or 80
        except ValueError:
            pass
        raise InkdError("forbidden", "inkd does not answer to this name; use a link from `inkd-cli web`")


def _check_origin(request: web.Request, host: str, front_door: bool) -> None:
    """Other sites, and other ports of this one, may link to the page and do nothing else."""
    own = (f"http://{host}", f"https://{host}")
    foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.headers.get("Origin", own[0]) not in own or (foreign and not front_door):
        raise InkdError("forbidden", "only inkd's own page may ask for this")
