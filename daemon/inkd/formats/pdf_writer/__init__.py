"""PDF out: the ink as vectors at real size, under invisible text that can be searched and selected."""

from collections.abc import Iterable
from typing import BinaryIO

from inkd.ink import Page


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    from inkd.formats.pdf_writer.document import Document

    document = Document(file)
    for page in pages:
        document.add(page)
    document.finish()
