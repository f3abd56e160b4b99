"""The symbols that the network tells apart."""

BLANK = 0
FOREIGN = 1
"""Stands for ink that is not upright Latin text."""
SPACE = 2

ALPHABET = "\0\ufffd" + "".join(map(chr, range(ord(" "), ord("~") + 1)))
