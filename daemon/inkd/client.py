"""A client for inkd's socket, and the whole of inkd's public Python interface.

Results are the socket's own maps, typed. Lengths are millimetres, y points down, and times are Unix ms.
"""

import _socket as socket  # The same sockets, without the enums that slow every start.
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NotRequired, Self, TypedDict

import msgpack

from inkd.paths import default_socket

__all__ = [
    "Annotation",
    "Background",
    "Client",
    "Correction",
    "Hit",
    "InkdError",
    "Line",
    "Page",
    "PageSummary",
    "Region",
    "Status",
    "Stroke",
    "Subscription",
    "Unreachable",
    "Watch",
    "Word",
]

_REQUEST, _REPLY, _EVENT = range(3)
_PIECE_BYTES = 4 << 20


class Stroke(TypedDict):
    x: Sequence[float]
    y: Sequence[float]
    t: NotRequired[Sequence[float]]
    pressure: NotRequired[Sequence[float]]
    id: NotRequired[int]
    kind: NotRequired[str]


class Region(TypedDict):
    page: int
    box: Sequence[float]
    view: NotRequired[str]


class Hit(Region):
    strokes: list[int]
    score: float
    context: str
    deleted: NotRequired[bool]
    annotation: NotRequired[int]


class Annotation(TypedDict):
    annotation: int
    page: int
    kind: str
    box: Sequence[float]
    strokes: list[Stroke]
    text: str
    reading: str
    hidden: bool
    created: int


class Background(TypedDict):
    box: Sequence[float]
    pixels: Sequence[int]


class Correction(TypedDict):
    action: str
    mark: list[int]
    targets: list[int]
    written: list[int]
    rejected: bool


class Word(TypedDict):
    text: str
    strokes: list[int]
    box: Sequence[float]
    corrected: NotRequired[bool]


class Line(TypedDict):
    text: str
    box: Sequence[float]
    words: list[Word]


class _Labelled(TypedDict):
    page: int
    notebook: str
    title: str | None
    revision: int
    address: NotRequired[str | None]
    rotation: NotRequired[int]
    background: NotRequired[Background]


class PageSummary(_Labelled):
    strokes: int


class Page(_Labelled):
    strokes: list[Stroke]
    lines: list[Line]
    corrections: list[Correction]
    annotations: list[Annotation]


class Watch(TypedDict):
    watch: int
    name: str
    method: str
    threshold: float | None
    notebook: str | None
    ink: list[Stroke]
    text: str | None


class Status(TypedDict):
    protocol: int
    version: str
    kernel: str
    pages: int
    strokes: int
    devices: list[dict[str, Any]]
    dropped: int
    unprocessed: int
    storage_error: str | None
    unsaved: int
    recovery: str | None


class InkdError(Exception):
    """The daemon refused a request. `code` is for programs and `message` for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return self.message


class Unreachable(InkdError):
    """There is no connection to the daemon, or no longer. A request under way may have taken effect."""

    def __init__(self, message: str) -> None:
        super().__init__("unreachable", message)


class _Connection:
    def __init__(self, path: str | os.PathLike[str] | None = None, *, timeout: float | None = None) -> None:
        self._path = os.fspath(path or default_socket())
        self._timeout = timeout
        self._unpacker = msgpack.Unpacker(max_buffer_size=0)
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(timeout)
        try:
            self._socket.connect(self._path)
        except (FileNotFoundError, ConnectionRefusedError):
            raise self._lost("is not running; start it, or name its socket in INKD_SOCKET") from None
        except PermissionError:
            raise self._lost("is open only to its owner and its group, and you are neither") from None
        except OSError as error:
            raise self._lost(f"cannot be reached: {error}") from None

    def close(self) -> None:
        """Another thread that is waiting on this connection gets `Unreachable`."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _request(self, method: str, parameters: dict[str, object]) -> Any:
        given = {name: value for name, value in parameters.items() if value is not None}
        request = msgpack.packb([_REQUEST, 0, method, [given]])
        try:
            # The daemon says why before it hangs up on an oversized request.
            with suppress(ConnectionError):
                self._socket.sendall(request, socket.MSG_NOSIGNAL)
            while (message := self._receive())[0] != _REPLY:
                pass
        except TimeoutError:
            raise self._lost("did not answer in time") from None
        except OSError:
            raise self._lost("is no longer connected") from None
        except BaseException:
            # After Ctrl-C the reply would be taken for that of the next request.
            self.close()
            raise
        _, _, error, result = message
        if error is not None:
            raise InkdError(error["code"], error["message"])
        return result

    def _receive(self) -> list[Any]:
        try:
            while (message := next(self._unpacker, None)) is None:
                if not (data := self._socket.recv(1 << 18)):
                    raise ConnectionResetError
                self._unpacker.feed(data)
        except TimeoutError:
            raise
        except OSError:
            raise self._lost("closed the connection") from None
        except ValueError:
            message = None
        if not isinstance(message, list) or len(message) not in (3, 4):
            raise self._lost("does not speak MessagePack-RPC")
        return message

    def _lost(self, why: str) -> Unreachable:
        self.close()
        return Unreachable(f"inkd at {self._path} {why}")


class Subscription(_Connection):
    """Events as `(topic, fields)`. Waiting past the client's timeout raises `TimeoutError`."""

    seq: int
    """The daemon's latest sequence number when the subscription began."""
    gap: bool
    """Whether some events after `since` can no longer be replayed."""

    def __iter__(self) -> Iterator[tuple[str, dict[str, Any]]]:
        return self

    def __next__(self) -> tuple[str, dict[str, Any]]:
        while (message := self._receive())[0] != _EVENT:
            if message[2] is not None:
                raise self._lost(f"ended the subscription: {message[2]['message']}")
        return message[1], message[2][0]


class Client(_Connection):
    """One connection, for one thread at a time. `timeout` is the longest silence to wait out, in seconds."""

    def call(self, method: str, /, **parameters: object) -> Any:
        """Any socket method. Parameters that are None are left out."""
        return self._request(method, parameters)

    def status(self) -> Status:
        status: Status = self.call("status")
        return status

    def sync(self) -> None:
        """Wait until all ink received so far is stored and searchable."""
        self.call("sync")

    def pages(self, notebook: str | None = None) -> list[PageSummary]:
        return list(self.call("page.list", notebook=notebook)["pages"])

    def page(self, page: int, view: str = "original") -> Page:
        """The view `corrected` is the page as its proofreading marks ask for it."""
        found: Page = self.call("page.get", page=page, view=view)
        return found

    def add_page(
        self, strokes: Sequence[Stroke], *, notebook: str | None = None, title: str | None = None
    ) -> int:
        """The new page's id, once it is on disk."""
        return int(self.call("page.add", strokes=strokes, notebook=notebook, title=title)["page"])

    def append(self, page: int, strokes: Sequence[Stroke]) -> list[int]:
        """Write on a page as a pen would, so that watches see it. Returns the strokes' ids."""
        return list(self.call("page.append", page=page, strokes=strokes)["strokes"])

    def rotate(self, page: int, degrees: int) -> int:
        """Show the page turned further clockwise. Returns its rotation."""
        return int(self.call("page.rotate", page=page, degrees=degrees)["rotation"])

    def add_document(
        self, data: bytes, *, notebook: str | None = None, title: str | None = None
    ) -> tuple[list[int], bool]:
        """The pages of a PNG, JPEG, TIFF or PDF file, and whether they were there already."""
        transfer = self.call("document.begin")["transfer"]
        for start in range(0, len(data), _PIECE_BYTES):
            self.call("document.write", transfer=transfer, data=data[start : start + _PIECE_BYTES])
        added = self.call("document.add", transfer=transfer, notebook=notebook, title=title)
        return added["pages"], added["known"]

    def background(self, page: int, width: int | None = None) -> bytes:
        """A PNG or JPEG file, before the page's rotation."""
        return bytes(self.call("page.background", page=page, width=width)["image"])

    def annotations(self, page: int | None = None, *, notebook: str | None = None) -> list[Annotation]:
        return list(self.call("annotation.list", page=page, notebook=notebook)["annotations"])

    def annotate(self, page: int, kind: str, **fields: object) -> int:
        """Add a `highlight`, `ink` or a `note`, from `box`, `strokes` and `text`. Returns its id."""
        return int(self.call("annotation.add", page=page, kind=kind, **fields)["annotation"])

    def update_annotation(self, annotation: int, **changes: object) -> None:
        """Takes `move`, `hidden`, `text`, `append`, `kind` and `box`."""
        self.call("annotation.update", annotation=annotation, **changes)

    def delete_annotation(self, annotation: int) -> None:
        self.call("annotation.delete", annotation=annotation)

    def restore_annotation(self, annotation: int) -> None:
        self.call("annotation.restore", annotation=annotation)

    def correct_word(self, page: int, word: Sequence[int], text: str) -> None:
        """Say what the strokes with these ids read. It holds however the page is read later."""
        self.call("word.correct", page=page, word=word, text=text)

    def revert_word(self, page: int, word: Sequence[int]) -> None:
        """Take back the corrections that have any of these strokes."""
        self.call("word.revert", page=page, word=word)

    def reject_correction(self, page: int, mark: int | Sequence[int]) -> None:
        """Take the mark that has this stroke for ordinary ink."""
        self.call("correction.reject", page=page, mark=mark)

    def restore_correction(self, page: int, mark: int | Sequence[int]) -> None:
        self.call("correction.restore", page=page, mark=mark)

    def set_marks(self, notebook: str, obeyed: bool) -> None:
        """Switch proofreading marks on or off for all pages of a notebook."""
        self.call("notebook.set", notebook=notebook, marks=obeyed)

    def set_script(self, notebook: str, script: str) -> None:
        """Have a notebook read as `latin`, `japanese` or `chinese`; `auto` detects it line by line."""
        self.call("notebook.set", notebook=notebook, script=script)

    def search(
        self,
        *,
        ink: Sequence[Stroke] | None = None,
        region: Region | None = None,
        text: str | None = None,
        notebook: str | None = None,
        method: str | None = None,
        threshold: float | None = None,
        grid: float | None = None,
        limit: int | None = None,
        deleted: bool | None = None,
    ) -> list[Hit]:
        """Hits for one of `ink`, `region` and `text`, best first. `deleted` includes what marks took out."""
        options = {"notebook": notebook, "method": method, "threshold": threshold, "grid": grid}
        query = {"ink": ink, "region": region, "text": text}
        return list(self.call("search", limit=limit, deleted=deleted, **query, **options)["hits"])

    def add_watch(
        self,
        name: str,
        *,
        ink: Sequence[Stroke] | None = None,
        region: Region | None = None,
        text: str | None = None,
        notebook: str | None = None,
        method: str | None = None,
        threshold: float | None = None,
    ) -> int:
        """Ask for a `hit` event whenever the query is written. Returns the watch's id."""
        options = {"notebook": notebook, "method": method, "threshold": threshold}
        return int(self.call("watch.add", name=name, ink=ink, region=region, text=text, **options)["watch"])

    def watches(self) -> list[Watch]:
        return list(self.call("watch.list")["watches"])

    def remove_watch(self, watch: int | str) -> None:
        self.call("watch.remove", watch=watch)

    def subscribe(self, *topics: str, since: int | None = None) -> Subscription:
        """Events from now on, or after the sequence number `since`, on a connection of their own."""
        events = Subscription(self._path, timeout=self._timeout)
        try:
            reply = events._request("subscribe", {"topics": topics, "since": since})
            events.seq, events.gap = reply["seq"], reply["gap"]
        except InkdError:
            events.close()
            raise
        return events
