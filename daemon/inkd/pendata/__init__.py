"""Ink as pens store it. Bytes in, strokes out, for both docking and file import."""
