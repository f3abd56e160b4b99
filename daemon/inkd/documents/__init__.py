"""Images and PDFs, as backgrounds of pages. Importing this loads no decoder."""

import re
from typing import NamedTuple

HEAD_BYTES = 1024
MAX_BYTES = 500_000_000
MAX_PAGES = 5000
MAX_PIXELS = 65_000_000

_SIGNATURES = {
    "png": (b"\x89PNG\r\n\x1a\n",),
    "jpg": (b"\xff\xd8\xff",),
    "tif": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
}
# Readers allow a few lines before the header. An archive that holds a PDF has NULs there.
_PDF = re.compile(rb"[^\0<]*%PDF-\d")


class DocumentError(Exception):
    """The file cannot be shown. The message names the cause."""


class Sheet(NamedTuple):
    """One page of a document, upright."""

    number: int
    millimetres: tuple[float, float]
    pixels: tuple[int, int]


def extension_of(head: bytes) -> str | None:
    """From a file's first HEAD_BYTES."""
    known = (extension for extension, signatures in _SIGNATURES.items() if head.startswith(signatures))
    return next(known, "pdf" if _PDF.match(head[:HEAD_BYTES]) else None)


def is_document(head: bytes) -> bool:
    """Whether a file that starts so is a PNG, JPEG, TIFF or PDF."""
    return extension_of(head) is not None
