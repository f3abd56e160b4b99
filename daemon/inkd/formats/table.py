"""Every file format, in one table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from inkd.formats import (
    anoto_xml,
    corpus,
    inkml_reader,
    inkml_writer,
    jsonl,
    markdown_writer,
    paper_toolkit,
    pdf_writer,
    pen_memory,
    png,
    remarkable,
    svg_reader,
    svg_writer,
    unipen,
    xopp_writer,
    xournal_reader,
)
from inkd.formats.archive import Archive
from inkd.formats.panels import Panel
from inkd.formats.source import FormatError, Source, UnknownFormat
from inkd.ink import Page

Reader = Callable[[Source], Iterator[Page]]


@dataclass(frozen=True)
class Format:
    name: str
    recognise: Callable[[Source], bool] | None = None
    read: Reader | None = None
    write: Callable[[Iterable[Page], BinaryIO], None] | None = None
    draw: Callable[[Sequence[Panel], BinaryIO], None] | None = None
    """Picture formats can also show excerpts, with captions and marked strokes."""
    other_extensions: tuple[str, ...] = ()
    usual_extension: str | None = None
    """Where that is not its name."""


_ARCHIVE = Archive(lambda member: format_of(member).read)

# The first reader that recognises a file takes it, so the vaguer signatures come later.
FORMATS = (
    Format("papertoolkit", paper_toolkit.recognise, paper_toolkit.read),
    Format("inkml", inkml_reader.recognise, inkml_reader.read, inkml_writer.write, None, ("ink", "xml")),
    Format("svg", svg_reader.recognise, svg_reader.read, svg_writer.write, svg_writer.draw),
    Format("jsonl", jsonl.recognise, jsonl.read, jsonl.write, other_extensions=("ndjson",)),
    Format("anoto", anoto_xml.recognise, anoto_xml.read, anoto_xml.write, usual_extension="xml"),
    Format("xopp", xournal_reader.recognise, xournal_reader.read, xopp_writer.write),
    Format("remarkable", remarkable.recognise, remarkable.read),
    Format("unipen", unipen.recognise, unipen.read),
    Format("stf", pen_memory.recognise_stf, pen_memory.read_stf),
    Format("m210", pen_memory.recognise_m210, pen_memory.read_m210),
    Format("a zip of ink files", _ARCHIVE.recognise, _ARCHIVE.read),
    Format("json", write=jsonl.write_document),
    Format("md", write=markdown_writer.write, other_extensions=("markdown",)),
    Format("page", write=corpus.write, usual_extension="xml"),
    Format("pdf", write=pdf_writer.write),
    Format("png", write=png.write, draw=png.draw),
)


def format_of(source: Source) -> Format:
    if not source.head:
        raise UnknownFormat("it is empty")
    for entry in FORMATS:
        if entry.recognise and entry.recognise(source):
            return entry
    readable = ", ".join(entry.name for entry in FORMATS if entry.read)
    raise UnknownFormat(f"it is in none of the formats that inkd reads ({readable})")


def format_for_output(path: Path, name: str | None = None, like: Format | None = None) -> Format:
    """The format called `name`, or else the one that the extension stands for: of several, `like`."""
    wanted = name.lower() if name else path.name.lower().removesuffix(".gz").rpartition(".")[2]
    writable = [entry for entry in FORMATS if entry.write]
    for entry in sorted(writable, key=lambda entry: entry is not like):
        if wanted in (entry.name, entry.usual_extension, *entry.other_extensions):
            return entry
    names = ", ".join(entry.name for entry in writable)
    raise FormatError(f"{name or path} names none of the formats that inkd writes ({names})")
