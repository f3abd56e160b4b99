"""A client for inkd's socket, and the whole of inkd's public Python interface.

Results are the socket's own maps, typed. Lengths are millimetres, or pixels on a scan. y points down, and
times are Unix ms.
"""

from collections.abc import Sequence
from typing import Any

from inkd.client._connection import Connection, InkdError, Subscription, Unreachable
from inkd.client._types import (
    Annotation,
    Background,
    Correction,
    Hit,
    Line,
    Page,
    PageSummary,
    Region,
    Status,
    Stroke,
    TranscribedLine,
    TranscribedWord,
    Transcription,
    Watch,
    Word,
)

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
    "TranscribedLine",
    "TranscribedWord",
    "Transcription",
    "Unreachable",
    "Watch",
    "Word",
]

_PIECE_BYTES = 4 << 20


class Client(Connection):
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
        self,
        data: bytes,
        *,
        notebook: str | None = None,
        title: str | None = None,
        use: str | None = None,
        again: bool = False,
    ) -> tuple[list[int], bool]:
        """The pages of a PNG, JPEG, TIFF or PDF file, and whether they were there already.

        `use` is `background` (the default), `scan`, or `auto` for a scan unless the file is a typeset PDF.
        """
        transfer = self.call("document.begin")["transfer"]
        for start in range(0, len(data), _PIECE_BYTES):
            self.call("document.write", transfer=transfer, data=data[start : start + _PIECE_BYTES])
        added = self.call(
            "document.add", transfer=transfer, notebook=notebook, title=title, use=use, again=again
        )
        return added["pages"], added["known"]

    def add_scan(self, image: bytes, *, notebook: str | None = None, title: str | None = None) -> int:
        """The new page's id; of a file with several pages, the first."""
        return self.add_document(image, notebook=notebook, title=title, use="scan", again=True)[0][0]

    def transcription(self, page: int, author: str | None = None) -> Transcription:
        """Until one is saved, it has the boxes that inkd found and no text."""
        found: Transcription = self.call("scan.transcription", page=page, author=author)
        return found

    def transcribe(self, page: int, lines: Sequence[TranscribedLine], author: str | None = None) -> None:
        """Replace a scan's transcription. The one without an author is searched and learned from."""
        self.call("scan.transcribe", page=page, lines=lines, author=author)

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
