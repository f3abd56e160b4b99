"""Rows from the bytes of a damaged database. SQLite gives up at the first bad page; this goes round it."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from inkd.store.database import PAGE_SIZE
from inkd.store.image import Image

Row = tuple[int | None, list[Any]]
"""The rowid, if the table has them, and the values."""

_INDEX_BRANCH, _TABLE_BRANCH, _INDEX_LEAF, _TABLE_LEAF = 2, 5, 10, 13
_FILE_HEADER = 100
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
_CONSTANTS = {0: None, 8: 0, 9: 1}
_GARBLED = (ValueError, IndexError, KeyError, struct.error)


class Pages:
    def __init__(self, image: Image | bytearray) -> None:
        self._image = image
        self._unread = set(range(1, -(-len(image) // PAGE_SIZE) + 1))

    def rows(self, root: int) -> Iterator[Row]:
        waiting = [root]
        while waiting:
            if (number := waiting.pop()) in self._unread:
                yield from self._rows_on(number, waiting)

    def stray_rows(self) -> Iterator[Row]:
        """Those on the leaves that no call of `rows` has reached."""
        for number in sorted(self._unread):
            if self._page(number)[0] == _TABLE_LEAF:
                yield from self._rows_on(number, [])

    def _page(self, number: int) -> memoryview:
        return memoryview(self._image[(number - 1) * PAGE_SIZE : number * PAGE_SIZE])

    def _rows_on(self, number: int, children: list[int]) -> list[Row]:
        self._unread.remove(number)
        page, start = self._page(number), _FILE_HEADER if number == 1 else 0
        rows = []
        with suppress(*_GARBLED):
            kind, cells, last_child = struct.unpack_from(">B2xH3xI", page, start)
            is_branch = kind in (_INDEX_BRANCH, _TABLE_BRANCH)
            if is_branch:
                children.append(last_child)
            elif kind not in (_INDEX_LEAF, _TABLE_LEAF):
                return []
            for at in struct.unpack_from(f">{cells}H", page, start + (12 if is_branch else 8)):
                with suppress(*_GARBLED):
                    if is_branch:
                        children.append(int.from_bytes(page[at : at + 4]))
                    if kind != _TABLE_BRANCH:
                        rows.append(self._cell(page, at + 4 * is_branch, kind == _TABLE_LEAF))
        return rows

    def _cell(self, page: memoryview, at: int, has_rowid: bool) -> Row:
        size, at = _varint(page, at)
        rowid, at = _varint(page, at) if has_rowid else (None, at)
        if not 0 < size <= len(self._image):
            raise ValueError
        most = PAGE_SIZE - 35 if has_rowid else (PAGE_SIZE - 12) * 64 // 255 - 23
        least = (PAGE_SIZE - 12) * 32 // 255 - 23
        here = size if size <= most else least + (size - least) % (PAGE_SIZE - 4)
        here = here if here <= most else least
        record, link = bytearray(page[at : at + here]), page[at + here :]
        while len(record) < size:
            link = self._page(struct.unpack_from(">I", link)[0])
            record += link[4:]
        return rowid, _values(memoryview(record)[:size])


def _values(record: memoryview) -> list[Any]:
    body, at = _varint(record, 0)
    header_end = body
    values: list[Any] = []
    while at < header_end:
        kind, at = _varint(record, at)
        size = (kind - 12) // 2 if kind >= 12 else 8 if kind == 7 else _INTEGER_BYTES.get(kind, 0)
        data, body = bytes(record[body : body + size]), body + size
        if kind >= 12:
            values.append(data.decode(errors="replace") if kind % 2 else data)
        elif kind == 7:
            values += struct.unpack(">d", data)
        else:
            values.append(int.from_bytes(data, signed=True) if size else _CONSTANTS[kind])
    if body != len(record):
        raise ValueError
    return values


def _varint(data: memoryview, at: int) -> tuple[int, int]:
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    return int.from_bytes((value << 8 | data[at + 8]).to_bytes(8), signed=True), at + 9
