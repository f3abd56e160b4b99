"""Transcribed scans as files for other programs, and back."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, NamedTuple

from inkd.formats import page_xml, word_table
from inkd.formats.source import FormatError, Source, explained
from inkd.ink import Background, Line, Page, transcription_from_wire, transcription_to_wire


class Transcript(NamedTuple):
    lines: list[Line]
    image: str = ""
    """The name of the picture's file without its extension, if the file says."""
    width: float = 0

    def fitted(self, width: float) -> list[Line]:
        """For the same picture at another resolution."""
        return [line.scaled(width / self.width) for line in self.lines] if self.width > 0 else self.lines


def read(path: Path) -> Transcript:
    """PAGE XML, or a table of words."""
    with path.open("rb") as file, explained():
        source = Source(file, lambda _: None)
        if not source.text_head.startswith("<"):
            return Transcript(word_table.read(source))
        found = page_xml.read(source)
        lines = transcription_from_wire(found["lines"])
    return Transcript(lines, PureWindowsPath(found["image"]).stem, found["size"][0])


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    page, *more = islice(pages, 2)
    if more:
        raise FormatError("PAGE XML holds one page; name a folder or a .zip to get a file for each")
    file.write(_document(page, page.title or "scan"))


def files(page: Page, stem: str) -> Iterator[tuple[str, bytes]]:
    """The PAGE XML, and the picture that it names."""
    yield f"{stem}.xml", _document(page, stem)
    yield _picture_name(_scan(page), stem), _at_full_size(_scan(page))


def _document(page: Page, stem: str) -> bytes:
    lines = transcription_to_wire(page.transcriptions.get("", ()))
    return page_xml.write(lines, image=_picture_name(_scan(page), stem), size=_scan(page).box[2:])


def _scan(page: Page) -> Background:
    if not (page.background and page.background.millimetres):
        raise FormatError("only a scan can be saved as PAGE XML")
    return page.background


def _picture_name(scan: Background, stem: str) -> str:
    return f"{stem}.{'jpg' if scan.media_type == 'image/jpeg' else 'png'}"


def _at_full_size(scan: Background) -> bytes:
    """The daemon hands out a very large scan at half its size."""
    from inkd.formats.raster import background_image

    image, size = background_image(scan, 0), (round(scan.box.width), round(scan.box.height))
    if image.size == size:
        return scan.image
    image.resize(size).save(file := io.BytesIO(), scan.media_type.removeprefix("image/"), quality=90)
    return file.getvalue()
