"""Strokes, pages and their geometry: millimetres, y down, Unix milliseconds."""

from inkd.ink.geometry import Box, union
from inkd.ink.page import Annotation, Background, Fix, Line, Page, Word
from inkd.ink.stroke import Floats, InkError, Stroke, bounds, strokes_from_wire
from inkd.ink.wire import (
    extras_to_wire,
    page_from_wire,
    transcription_from_wire,
    transcription_to_wire,
    with_extras,
)

__all__ = [
    "Annotation",
    "Background",
    "Box",
    "Fix",
    "Floats",
    "InkError",
    "Line",
    "Page",
    "Stroke",
    "Word",
    "bounds",
    "extras_to_wire",
    "page_from_wire",
    "strokes_from_wire",
    "transcription_from_wire",
    "transcription_to_wire",
    "union",
    "with_extras",
]
