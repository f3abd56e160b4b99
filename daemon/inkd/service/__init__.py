"""The daemon: pens in, the library in the middle, the socket out."""

from inkd.service import frugality

frugality.apply()
