"""Reading handwriting: the network, its language model and the lattice."""

from inkd.recognition.fixes import Fix, with_texts
from inkd.recognition.line import InkReading, read_ink
from inkd.recognition.page import read_layout, read_page, version
from inkd.recognition.reading import Reading, ReadLine, Word

__all__ = [
    "Fix",
    "InkReading",
    "ReadLine",
    "Reading",
    "Word",
    "read_ink",
    "read_layout",
    "read_page",
    "version",
    "with_texts",
]
