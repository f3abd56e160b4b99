"""The web page's server: a process of its own, which reaches the daemon through the socket.

The daemon imports only what is named here, and so never loads aiohttp.
"""

from inkd.web.address import Address, WebError, parse_address
from inkd.web.site import Site

__all__ = ["Address", "Site", "WebError", "parse_address"]
