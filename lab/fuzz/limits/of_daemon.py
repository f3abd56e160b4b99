"""The limits on requests, tried on one daemon of our own, which must still be sound afterwards."""

import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import msgpack

from inkd.client import Client, InkdError
from lab.bench.daemon import running
from lab.fuzz.limits import of_web
from lab.fuzz.limits.measure import ACCEPTED, MIB, Outcome, cap_memory, measured
from lab.fuzz.samples import STROKES, picture

_PATIENCE_SECONDS = 180
_WORD = [stroke.to_wire() for stroke in STROKES]
_Trials = dict[str, tuple[str, Callable[[], object]]]


def outcomes(folder: Path, only: str) -> Iterator[Outcome]:
    with (
        running(folder / "data", options=["--web=0"]) as daemon,
        Client(daemon.socket, timeout=_PATIENCE_SECONDS) as client,
    ):
        cap_memory(daemon.pid)
        waits = _waits(client, daemon.socket)
        for name, (expected, attempt) in (_requests(client) | _crowds(daemon.socket) | waits).items():
            if only in name:
                yield measured(name, expected, daemon.pid, attempt)
        yield from of_web.outcomes(client.call("web.link")["link"], daemon.pid, only)
        problems = client.call("check")["problems"]
        yield Outcome("the daemon afterwards", "is sound", "; ".join(problems) or "is sound")


def _ink(strokes: int, points: int, more: int = 0) -> list[dict[str, list[int]]]:
    return [{"x": [1] * count, "y": [1] * count} for count in [points] * strokes + [more] * bool(more)]


def _nested(depth: int) -> Any:
    return [_nested(depth - 1)] if depth else 0


def _requests(client: Client) -> _Trials:
    def call(method: str, /, **parameters: object) -> Callable[[], object]:
        return partial(client.call, method, **parameters)

    page = client.call("page.add", strokes=_WORD)["page"]
    scan = client.call("scan.add", image=picture())["page"]
    add, append = partial(call, "page.add"), partial(call, "page.append", page=page)
    annotate = partial(call, "annotation.add", page=page, kind="ink")
    transcribe = partial(call, "scan.transcribe", page=scan)
    line = {"box": [0, 0, 9, 9], "text": "a"}

    def sign(authors: int) -> None:
        for author in range(authors):
            transcribe(lines=[line], author=str(author))()

    def watch(count: int) -> None:
        for name in range(count):
            client.call("watch.add", name=str(name), ink=_WORD, method="square", threshold=1)

    def upload() -> None:
        transfer = client.call("document.begin")["transfer"]
        for size in [4_000_000] * 125 + [1]:
            client.call("document.write", transfer=transfer, data=bytes(size))

    def outnumber(kind: str, most: int, use: str, **parameters: object) -> None:
        first, *_ = [client.call(f"{kind}.begin") for _ in range(most + 1)]
        client.call(f"{kind}.{use}", **first, **parameters)

    return {
        "2,000,002 numbers": ("too_large: the strokes of a request", add(strokes=_ink(10, 100_000, 1))),
        "500,001 values": ("too_large: a request may hold 500,000", add(strokes=[0] * 499_994)),
        "13 levels": ("nested more than 12", add(strokes=_nested(10))),
        "stroke, 100,001 points": ("limit is 100,000", add(strokes=_ink(1, 100_001))),
        "stroke, 100,000 points": (ACCEPTED, add(strokes=_ink(1, 100_000))),
        "coordinate, over 1e10": ("limit is ±1e+10", add(strokes=[{"x": [1e10 + 1], "y": [0]}])),
        "coordinate, 1e10": (ACCEPTED, add(strokes=[{"x": [1e10, -1e10], "y": [-1e10, 1e10]}])),
        "page, 50,001 strokes": ("too_large: a page may have", add(strokes=_ink(50_001, 1))),
        "page, 1,000,001 points": ("too_large: a page may have", append(strokes=_ink(9, 100_000, 99_994))),
        "annotation, 5,001 strokes": ("too_large", annotate(strokes=_ink(5001, 1))),
        "annotation, 200,001 points": ("too_large", annotate(strokes=_ink(2, 100_000, 1))),
        "title, 1,001 characters": ("at most 1,000 characters", add(strokes=[], title="a" * 1001)),
        "title, 1,000 characters": (ACCEPTED, add(strokes=[], title="a" * 1000)),
        "limit, 10,001": ("from 0 to 10,000", call("search", ink=_WORD, limit=10_001)),
        "limit, 10,000": (ACCEPTED, call("search", ink=_WORD, limit=10_000)),
        "query, 1,001 strokes": ("limit is 1,000", call("search", ink=_WORD[:1] * 1001)),
        "phrase, 255 characters": ("limit is 254", call("search", text="a" * 255)),
        "phrase, 254 characters": (ACCEPTED, call("search", text="a" * 254)),
        "radical, 65 characters": ("up to 64", call("search", text="駅" * 65, method="radical")),
        "transcription, 20,001 lines": ("20,000 lines and words", transcribe(lines=[line] * 20_001)),
        "transcriptions, 32": (ACCEPTED, partial(sign, 32)),
        "transcriptions, 33": ("too_large: a page may have 32", transcribe(lines=[line])),
        "document, 500 MB + 1": ("too_large: a document may have", upload),
        "17 imports": ("not_found", partial(outnumber, "import", 16, "finish")),
        "3 restores": ("not_found", partial(outnumber, "restore", 2, "write", data=b"")),
        "watches, 2,000": (ACCEPTED, partial(watch, 2000)),
        "watches, 2,001": ("too_large: the limit is 2,000", call("watch.add", name="more", ink=_WORD)),
    }


def _connected(path: Path) -> socket.socket:
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(_PATIENCE_SECONDS)
    connection.connect(str(path))
    return connection


def _request(size: int) -> bytes:
    def of(padding: int) -> bytes:
        return bytes(msgpack.packb([0, 1, "document.write", [{"transfer": 0, "data": bytes(padding)}]]))

    return of(size - (len(of(MIB)) - MIB))


def _answer(connection: socket.socket) -> None:
    if not (reply := connection.recv(MIB)):
        raise ConnectionError("closed by the daemon")
    if error := msgpack.unpackb(reply)[2]:
        raise InkdError(**error)


def _crowds(path: Path) -> _Trials:
    def send(size: int, unfinished: int = 0) -> None:
        request = _request(size)
        with ExitStack() as stack:
            for _ in range(unfinished):
                stack.enter_context(_connected(path)).sendall(request[:-1])
            (last := stack.enter_context(_connected(path))).sendall(request)
            _answer(last)

    def connect(count: int) -> None:
        with ExitStack() as stack:
            *_, last = [stack.enter_context(_connected(path)) for _ in range(count)]
            last.sendall(msgpack.packb([0, 1, "status", []]))
            _answer(last)

    return {
        "request, 32 MiB + 1": ("too_large: a request may have at most 32 MiB", partial(send, 32 * MIB + 1)),
        "request, 32 MiB": ("not_found", partial(send, 32 * MIB)),
        "requests, 66 MiB together": ("busy", partial(send, 22 * MIB, unfinished=2)),
        "over 256 connections": ("busy: inkd already has 256", partial(connect, 256)),
    }


def _waits(client: Client, path: Path) -> _Trials:
    """Their time runs during the other trials."""
    silent, start = _connected(path), time.monotonic()
    silent.sendall(b"\x94\x00")
    transfer = client.call("backup.begin")["transfer"]

    def after(seconds: int, attempt: Callable[[], object]) -> None:
        time.sleep(max(0, start + seconds - time.monotonic()))
        silent.settimeout(1)
        attempt()

    return {
        "silence, over 60 s": ("closed by the daemon", partial(after, 62, partial(_answer, silent))),
        "idle transfer, over 120 s": (
            "not_found",
            partial(after, 125, partial(client.call, "backup.read", transfer=transfer)),
        ),
    }
