"""Downloads and uploads. `inkd-cli` does the work, so the memory that a big file takes is given back."""

import asyncio
import errno
import json
import re
import sys
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE
from urllib.parse import quote

from aiohttp import web

from inkd.client import InkdError
from inkd.web.requests import STALL_SECONDS, body_pieces, whole_number
from inkd.web.upstream import Upstream

MAX_UPLOAD_BYTES = 256 << 20
_UPLOADS_AT_ONCE = 4
_TYPES = {
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "inkml": "application/inkml+xml",
    "xopp": "application/x-xopp",
    "md": "text/markdown; charset=utf-8",
    "page": "application/zip",
    "json": "application/json",
}


class Files:
    def __init__(self, daemon: Upstream) -> None:
        self._daemon = daemon
        self._uploads = asyncio.Semaphore(_UPLOADS_AT_ONCE)
        # A Pi has the memory for one of each.
        self._running = {"import": asyncio.Lock(), "export": asyncio.Lock()}

    async def download(self, request: web.Request) -> web.StreamResponse:
        kind, view = request.query.get("format", ""), request.query.get("view", "corrected")
        if kind not in _TYPES:
            raise InkdError("bad_parameter", f"format must be one of {', '.join(_TYPES)}")
        if view not in ("corrected", "original"):
            raise InkdError("bad_parameter", "view must be corrected or original")
        pages = [whole_number("page", text) for text in request.query.getall("page", [])]
        notebook = request.query.get("notebook") or None
        title, count = await self._describe(pages, notebook)
        zipped = kind == "page" or (kind == "png" and count > 1)
        name = f"{file_name(title)}.{'zip' if zipped else kind}"
        output = "pages.zip" if zipped else f"pages.{kind}"
        options = [f"--format={kind}", f"--output={output}", *_notebook_option(notebook), *map(str, pages)]
        with _scratch() as folder:
            await self._run(folder, "export", *options, *["--original"] * (view == "original"))
            return await _send(request, folder / output, name, "application/zip" if zipped else _TYPES[kind])

    async def upload(self, request: web.Request) -> web.Response:
        name = file_name(re.split(r"[/\\]", request.query.get("name", ""))[-1])
        options = _notebook_option(request.query.get("notebook"))
        if (use := request.query.get("as", "auto")) not in ("auto", "scan", "background"):
            raise InkdError("bad_parameter", "as must be auto, scan or background")
        async with self._uploads:
            with _scratch() as folder:
                with (folder / name).open("wb") as file:
                    async for piece in body_pieces(request, MAX_UPLOAD_BYTES):
                        await asyncio.to_thread(file.write, piece)
                report = json.loads(await self._run(folder, "import", f"--as={use}", *options, name))
        return web.json_response(
            {"pages": [page["page"] for page in report["pages"]], "known": report["known"]}
        )

    async def _describe(self, pages: list[int], notebook: str | None) -> tuple[str, int]:
        """What to call the download, and how many pages it has."""
        if pages and notebook:
            raise InkdError("bad_parameter", "give pages or a notebook, not both")
        listed = (await self._daemon.call("page.list", {"notebook": notebook}))["pages"]
        titles = {page["page"]: page["title"] for page in listed}
        for number in pages:
            if number not in titles:  # It is in the bin, or the daemon says that there is none.
                titles[number] = (await self._daemon.call("page.get", {"page": number}))["title"]
        if not titles:
            raise InkdError("not_found", "there are no pages to export")
        if len(pages) == 1:
            return titles[pages[0]] or f"page-{pages[0]}", 1
        return notebook or "notes", len(pages or titles)

    async def _run(self, folder: Path, command: str, *arguments: str) -> bytes:
        program = [
            sys.executable,
            "-P",
            "-m",
            "inkd.cli",
            "--json",
            f"--socket={Path(self._daemon.path).absolute()}",
        ]
        async with self._running[command]:
            process = await asyncio.create_subprocess_exec(
                *program, command, *arguments, cwd=folder, stdin=DEVNULL, stdout=PIPE, stderr=PIPE
            )
            try:
                output, complaints = await process.communicate()
            finally:
                with suppress(ProcessLookupError):
                    process.kill()  # The browser may have left.
        if process.returncode:
            last = complaints.decode(errors="replace").strip().rpartition("\n")[2].removeprefix("inkd-cli: ")
            if process.returncode == 2:
                raise InkdError("bad_file", last)
            raise InkdError("internal", f"the {command} ended with status {process.returncode}: {last}")
        return output


def file_name(text: str) -> str:
    """Any text as a name that every system takes, and that no program takes for an option."""
    visible = "".join(" " if unicodedata.category(each) in ("Cc", "Cf", "Cs") else each for each in text)
    name = " ".join(re.sub(r'[/\\:*?"<>|]', " ", visible).split()).lstrip(" .-")
    return name.encode()[:200].decode(errors="ignore").rstrip(" .") or "untitled"


def _notebook_option(notebook: str | None) -> list[str]:
    if notebook and "\0" in notebook:
        raise InkdError("bad_parameter", "a notebook's name cannot hold a null character")
    return [f"--notebook={notebook}"] if notebook else []


@contextmanager
def _scratch() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EROFS):
            raise InkdError("storage", f"the file cannot be stored: {error.strerror}") from None
        raise


async def _send(request: web.Request, path: Path, name: str, content_type: str) -> web.StreamResponse:
    """Not a FileResponse: that is sent after the handler has returned, when the file is gone."""
    simple = re.sub(r"[^\w .()-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{simple}\"; filename*=UTF-8''{quote(name, safe='')}"
    response = web.StreamResponse(headers={"Content-Type": content_type, "Content-Disposition": disposition})
    response.content_length = path.stat().st_size
    await response.prepare(request)
    try:
        with path.open("rb") as file:
            while piece := await asyncio.to_thread(file.read, 1 << 18):
                async with asyncio.timeout(STALL_SECONDS):
                    await response.write(piece)
    except OSError:  # It is too late for an error reply. TimeoutError is an OSError.
        if request.transport:
            request.transport.abort()
    return response
