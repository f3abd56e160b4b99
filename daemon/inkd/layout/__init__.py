"""Text or drawing, lines and words."""

from inkd.layout.page import VERSION, analyse
from inkd.layout.result import Kind, Layout, Line

__all__ = ["VERSION", "Kind", "Layout", "Line", "analyse"]
