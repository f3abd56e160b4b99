"""The web page's server, as a program with a link sees it."""

import http.client
import json
from contextlib import closing
from urllib.parse import urlsplit


class Visitor:
    """Follows the link, and sends its cookie from then on. A header that is None is left out."""

    def __init__(self, link):
        parts = urlsplit(link)
        self.host, self.port, self.token = parts.netloc, parts.port, parts.query.removeprefix("token=")
        self.cookie = None
        self.welcome = self.get(f"/?token={self.token}")
        self.cookie = self.welcome.headers["Set-Cookie"].partition(";")[0]

    def get(self, path, **headers):
        return self._request("GET", path, None, headers)

    def post(self, path, body=b"", **headers):
        return self._request("POST", path, body, headers)

    def call(self, method, **parameters):
        reply = self.post(f"/api/{method}", json.dumps(parameters))
        assert reply.status == 200, reply.body
        return reply.json

    def _request(self, verb, path, body, headers):
        given = {"Cookie": self.cookie, **headers}
        sent = {name.replace("_", "-"): value for name, value in given.items() if value is not None}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(verb, path, body, sent)
            reply = connection.getresponse()
            reply.body = reply.read()
        if reply.headers.get_content_type() == "application/json":
            reply.json = json.loads(reply.body)
        return reply
