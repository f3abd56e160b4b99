"""Strokes, pages and their geometry: millimetres, y down, Unix milliseconds."""

from inkd.ink.geometry import Box, union
from inkd.ink.page import Page
from inkd.ink.stroke import Floats, InkError, Stroke, bounds, strokes_from_wire

__all__ = ["Box", "Floats", "InkError", "Page", "Stroke", "bounds", "strokes_from_wire", "union"]
