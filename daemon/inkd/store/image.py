"""A database and its write-ahead log read as plain bytes, which changes neither and needs no free space.

The layouts are those of https://www.sqlite.org/fileformat2.html.
"""

import errno
import os
import struct
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkd.store.database import PAGE_SIZE, wal_of

_WAL_HEADER, _FRAME_HEADER = 32, 24
_FRAME = _FRAME_HEADER + PAGE_SIZE
_FRAMES_AT_ONCE = 1024
# Far more than a log can add to a database, and little enough to allocate.
_MOST_GROWTH = 1 << 28


class Log(NamedTuple):
    frames: dict[int, int]
    """Where in the log each page's last committed content begins."""
    damaged: bool
    """Commits lie beyond a bad frame. SQLite would drop them without a word."""


def read_log(database: Path) -> Log:
    with closing(_File(wal_of(database))) as file:
        starts = range(_WAL_HEADER, file.size - _FRAME + 1, _FRAME)
        if not starts:
            return Log({}, False)
        header = file.read(0, _WAL_HEADER)
        header_is_sound, _ = _checksums_hold(header, 0)
        headers: list[tuple[int, int, bytes]] = []
        summed: list[bool] = []
        for first in range(0, len(starts), _FRAMES_AT_ONCE):
            count = min(_FRAMES_AT_ONCE, len(starts) - first)
            # Each portion is checked like a log of its own, whose header holds the sum so far.
            so_far = file.read(starts[first - 1] + 16, 8) if first else header[24:]
            portion = header[:24] + so_far + file.read(starts[first], count * _FRAME)
            headers += [struct.unpack_from(">II8s", portion, start) for start in starts[:count]]
            summed += _checksums_hold(portion, count)[1]
    sound = [n for n, (page, _, _) in enumerate(headers) if page and summed[n]]
    # Frames with another salt are left over from before the last checkpoint.
    salt = bytes(header[16:24]) if header_is_sound or not sound else headers[sound[0]][2]
    sound = [n for n in sound if headers[n][2] == salt]
    unbroken = sum(n == place for place, n in enumerate(sound)) if header_is_sound else 0
    commits = [n for n in sound if headers[n][1]]
    # A power cut can tear the last transaction only: nothing follows a commit until it is on disk.
    damaged = any(n >= unbroken and (n < sound[-1] or not header_is_sound) for n in commits)
    last = max((n for n in commits if damaged or n < unbroken), default=-1)
    return Log({headers[n][0]: starts[n] + _FRAME_HEADER for n in sound if n <= last}, damaged)


class Image:
    """The database as it would be after a checkpoint. Slices, which begin with a page, are read on demand."""

    def __init__(self, database: Path) -> None:
        self._frames = read_log(database).frames
        self._file, self._log = _File(database), _File(wal_of(database))
        ends = (number * PAGE_SIZE for number in self._frames)
        self._size = max([self._file.size, *(end for end in ends if end <= self._file.size + _MOST_GROWTH)])

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, part: slice) -> bytearray:
        start, stop, _ = part.indices(self._size)
        data = self._file.read(start, max(0, stop - start))
        for at in range(0, len(data), PAGE_SIZE):
            if logged := self._frames.get((start + at) // PAGE_SIZE + 1):
                data[at : at + PAGE_SIZE] = self._log.read(logged, min(PAGE_SIZE, len(data) - at))
        return data

    def close(self) -> None:
        self._file.close()
        self._log.close()


def _checksums_hold(log: bytearray, frames: int) -> tuple[bool, list[bool]]:
    """For the header and each frame. A frame's sum goes on from the one stored before it."""
    words = np.frombuffer(log, "=u4", (_WAL_HEADER + frames * _FRAME) // 4)
    if bytes(log[:4]) in (b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83"):
        words = words.view(">u4" if log[3] & 1 else "<u4")
    stored = words.view(">u4")
    header, body = words[None, :6], words[8:].reshape(frames, _FRAME // 4)
    sums = np.vstack([stored[6:8], stored[8:].reshape(frames, _FRAME // 4)[:, 4:6]]).astype(np.uint32)
    holds = []
    for rows, before, after in (
        (header, np.zeros((1, 2), np.uint32), sums[:1]),
        (np.delete(body, slice(2, 6), axis=1), sums[:-1], sums[1:]),
    ):
        first, second = before.T
        for even, odd in zip(rows.T[::2], rows.T[1::2], strict=True):
            first = first + even + second
            second = second + odd + first
        holds += ((first == after[:, 0]) & (second == after[:, 1])).tolist()
    return holds[0] and any(log[:4]), holds[1:]


class _File:
    """A missing file is empty. A bad sector, and what lies beyond the end, are zeros."""

    def __init__(self, path: Path) -> None:
        self._descriptor = os.open(path if path.exists() else os.devnull, os.O_RDONLY)
        self.size = os.fstat(self._descriptor).st_size

    def read(self, start: int, length: int) -> bytearray:
        data = bytearray(length)
        edges = [0, *range(PAGE_SIZE - start % PAGE_SIZE, length, PAGE_SIZE), length]
        with memoryview(data) as view:
            for at, end in pairwise(edges):
                try:
                    os.preadv(self._descriptor, [view[at:end]], start + at)
                except OSError as error:
                    if error.errno != errno.EIO:
                        raise
        return data

    def close(self) -> None:
        os.close(self._descriptor)
