"""Places in the Anoto dot pattern. Positions are whole eighths of a dot."""

from functools import lru_cache
from typing import NamedTuple

MM_PER_EIGHTH = 0.3 / 8

_SEGMENT_SIDE = 8 << 23
_SEGMENTS_PER_ROW = 48


class _Paper(NamedTuple):
    width: int
    height: int
    pages_per_book: int


_PAPER_OF_SEGMENT = {
    0: _Paper(8 * 8192, 8 * 8192, 64),
    21: _Paper(8 * 1330, 8 * 2389, 256),
    33: _Paper(8 * 1344, 8 * 2346, 256),
    48: _Paper(8 * 1330, 8 * 2389, 256),
}


def locate(x: int, y: int) -> tuple[str | None, int, int]:
    """The page at an absolute position and the position on it. On unknown paper it stays absolute."""
    column, x_in_segment = divmod(x, _SEGMENT_SIDE)
    row, y_in_segment = divmod(y, _SEGMENT_SIDE)
    segment = _SEGMENTS_PER_ROW * row + column
    paper = _PAPER_OF_SEGMENT.get(segment)
    if paper is None or column >= _SEGMENTS_PER_ROW:
        return None, x, y
    shelf, y_on_page = divmod(y_in_segment, paper.height)
    sheet, x_on_page = divmod(x_in_segment, paper.width)
    book, page = divmod(sheet, paper.pages_per_book)
    return f"{segment}.{shelf}.{book}.{page}", x_on_page, y_on_page


def page_origin(address: str) -> tuple[int, int]:
    """The absolute position of a page's corner."""
    segment, shelf, book, page = map(int, address.split("."))
    paper = _PAPER_OF_SEGMENT[segment]
    row, column = divmod(segment, _SEGMENTS_PER_ROW)
    return (
        column * _SEGMENT_SIDE + (book * paper.pages_per_book + page) * paper.width,
        row * _SEGMENT_SIDE + shelf * paper.height,
    )


@lru_cache(maxsize=16)
def unpack_address(bits: int) -> str:
    return f"{bits >> 40 & 0xFFF}.{bits >> 24 & 0xFFFF}.{bits >> 12 & 0xFFF}.{bits & 0xFFF}"


def pack_address(address: str) -> int:
    segment, shelf, book, page = map(int, address.split("."))
    return segment << 40 | shelf << 24 | book << 12 | page
