"""Pages' thumbnails and backgrounds."""

import asyncio
from collections import OrderedDict
from typing import Any

from aiohttp import web

from inkd.web.requests import optional_number, whole_number
from inkd.web.upstream import Upstream

_THUMBNAIL_WIDTH = 320
_KEPT_BYTES = 8 << 20
# Another daemon on the same port has other pages under these numbers, and another cookie.
_LASTING = {"Cache-Control": "private, max-age=86400", "Vary": "Cookie"}


class Pictures:
    def __init__(self, daemon: Upstream) -> None:
        self._daemon = daemon
        self._kept: OrderedDict[tuple[int, str], bytes] = OrderedDict()
        self._kept_bytes = 0
        self._drawing = asyncio.Lock()  # A whole page is in memory meanwhile.

    async def background(self, request: web.Request) -> web.Response:
        wanted = {"page": _page_number(request), "width": optional_number(request, "width")}
        found = await self._daemon.call("page.background", wanted)
        return web.Response(body=found["image"], content_type=found["type"])

    async def thumbnail(self, request: web.Request) -> web.Response:
        key = wanted = _page_number(request), request.query.get("revision", "")
        if key not in self._kept:
            async with self._drawing:
                if key not in self._kept:
                    key = await self._draw(key[0])
        self._kept.move_to_end(key)
        headers = _LASTING if key == wanted else None
        return web.Response(body=self._kept[key], content_type="image/png", headers=headers)

    async def _draw(self, number: int) -> tuple[int, str]:
        """Keeps the page as it is now, which may not be the revision asked for, and returns its key."""
        page = await self._daemon.call("page.get", {"page": number, "view": "corrected", "brief": True})
        key = number, str(page["revision"])
        if key not in self._kept:
            image = None
            if page.get("background"):
                wanted = {"page": number, "width": 2 * _THUMBNAIL_WIDTH}
                image = (await self._daemon.call("page.background", wanted))["image"]
            picture = self._kept[key] = await asyncio.to_thread(_thumbnail, page, image)
            self._kept_bytes += len(picture)
            while self._kept_bytes > _KEPT_BYTES:
                self._kept_bytes -= len(self._kept.popitem(last=False)[1])
        return key


def _page_number(request: web.Request) -> int:
    return whole_number("page", request.match_info["page"])


def _thumbnail(page: dict[str, Any], image: bytes | None) -> bytes:
    # numpy and Pillow take memory only once somebody looks.
    from inkd.formats.png import thumbnail
    from inkd.ink import page_from_wire

    return thumbnail(page_from_wire(page, image=image).at_real_size(), width=_THUMBNAIL_WIDTH)
