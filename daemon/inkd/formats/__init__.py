"""Ink files, in and out. `table.FORMATS` lists the formats; content, never the name, picks the reader."""

from inkd.formats.files import read_pages, replacing
from inkd.formats.panels import Panel
from inkd.formats.source import FormatError, UnknownFormat
from inkd.formats.table import FORMATS, Format, format_for_output

__all__ = [
    "FORMATS",
    "Format",
    "FormatError",
    "Panel",
    "UnknownFormat",
    "format_for_output",
    "read_pages",
    "replacing",
]
