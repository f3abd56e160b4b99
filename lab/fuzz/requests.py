"""Socket requests: their framing and parameters alone, and carried out on a small library in this process."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from random import Random
from typing import Any

import msgpack

from inkd.devices import CaptureSettings
from inkd.ink import extras_to_wire, transcription_to_wire
from inkd.service import methods
from inkd.service.errors import Code, RequestError
from inkd.service.parameters import checked
from inkd.service.pipeline import Pipeline
from inkd.service.wire import Framer, parse_request, request_id
from inkd.store import Store
from lab.fuzz import mutation
from lab.fuzz.samples import BOX, LINES, PAGE, SCAN, STROKES, picture
from lab.fuzz.target import Parser, Target, of_bytes

_INK = [stroke.to_wire() for stroke in STROKES]
_REGION = {"page": 1, "box": list(BOX), "view": "original"}
_FURNISHING: list[tuple[str, dict[str, Any]]] = [
    ("page.add", {"strokes": _INK, "notebook": "notes", "title": "a", "address": "48.0.12.8"}),
    ("page.add", {"strokes": _INK}),
    ("scan.add", {"image": picture()}),
    ("annotation.add", {"page": 1, "kind": "note", "box": list(BOX), "strokes": _INK, "text": "a"}),
]
_REQUESTS: list[tuple[str, dict[str, Any]]] = [
    *_FURNISHING,
    ("page.append", {"page": 2, "strokes": _INK}),
    ("page.get", {"page": 1, "view": "corrected", "brief": True}),
    ("page.list", {"notebook": "notes", "bin": False}),
    ("page.new", {"notebook": "notes"}),
    ("page.split", {"page": 2, "at": 1}),
    ("page.merge", {"page": 2, "other": 4}),
    ("page.rotate", {"page": 1, "degrees": 90}),
    ("page.background", {"page": 3, "width": 20}),
    ("import.page", {"strokes": _INK, "extras": extras_to_wire(PAGE)}),
    ("import.page", {"strokes": [], "extras": extras_to_wire(SCAN)}),
    (
        "annotation.update",
        {"annotation": 1, "move": [1, 2], "append": _INK, "box": list(BOX), "kind": "note"},
    ),
    ("word.correct", {"page": 1, "word": [0, 1], "text": "no"}),
    ("word.revert", {"page": 1, "word": [0]}),
    ("correction.reject", {"page": 1, "mark": 0}),
    ("notebook.set", {"notebook": "other", "marks": False, "script": "latin"}),
    *(
        ("search", {"ink": _INK, "method": method, "threshold": 0, "limit": 5})
        for method in ("auto", "elastic", "vq", "radical")
    ),
    ("search", {"region": _REGION, "method": "combined", "grid": 0.5, "deleted": True}),
    ("search", {"region": _REGION | {"page": 3}}),
    ("search", {"text": "no more", "notebook": "notes"}),
    ("watch.add", {"name": "a", "ink": _INK, "threshold": 0.5}),
    ("watch.add", {"name": "b", "ink": _INK, "method": "square", "grid": 0.5}),
    ("watch.remove", {"watch": "a"}),
    ("scan.transcribe", {"page": 3, "lines": transcription_to_wire(LINES), "author": "ada"}),
    ("scan.compare", {"page": 3, "author": "ada", "other": ""}),
    ("scan.notation", {"text": LINES[0].text}),
    ("calibration.fit", {"taps": [b"\x80" + bytes(15)] * 20}),
]


def _seeds() -> list[bytes]:
    return [msgpack.packb([0, 1, method, [parameters]]) for method, parameters in _REQUESTS]


def _mutate_parameters(data: bytes, random: Random) -> bytes:
    head, mark, parameters = data.partition(b"\x91")
    return head + mark + mutation.of_msgpack(parameters, random)


def _requests(data: bytes) -> Iterator[tuple[str, dict[str, Any]]]:
    framer = Framer()
    for piece in (data[:7], data[7:]):
        framer.feed(piece)
        request_id(framer.pending)
        while message := framer.next_message():
            yield parse_request(message)


def _check(data: bytes) -> None:
    for method, parameters in _requests(data):
        if method in methods.METHODS:
            checked(methods.METHODS[method], parameters)


@contextmanager
def _serving(folder: Path) -> Iterator[Parser]:
    """`methods.call` logs what it would report as `internal`, and a logged error is a fault."""

    def call(method: str, parameters: dict[str, Any]) -> dict[str, Any]:
        return methods.call(pipeline, method, parameters)

    def serve(data: bytes) -> None:
        try:
            for method, parameters in _requests(data):
                if method == "import.page":
                    transfer = call("import.begin", {})
                    call(method, parameters | transfer)
                    method, parameters = "import.finish", transfer
                msgpack.packb(call(method, parameters))
        except RequestError as error:
            msgpack.packb(error.to_wire())
            assert error.code != Code.STORAGE, error
            raise

    with closing(Store(folder)) as store, closing(Pipeline(store, folder, [], CaptureSettings())) as pipeline:
        for request in _FURNISHING:
            call(*request)
        yield serve


TARGETS = {
    "requests": Target(of_bytes(_check), _seeds, (RequestError,), _mutate_parameters),
    "methods": Target(_serving, _seeds, (RequestError,), _mutate_parameters),
}
