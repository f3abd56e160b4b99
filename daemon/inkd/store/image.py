"""A database and its write-ahead log read as plain bytes, which changes neither and needs no free space.

The layouts are those of https://www.sqlite.org/fileformat2.html.
"""

import errno
import os
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkd.store.database import PAGE_SIZE, wal_of

_WAL_HEADER, _FRAME_HEADER = 32, 24
_FRAME = _FRAME_HEADER + PAGE_SIZE
# Far more than a log can add to a database, and little enough to allocate.
_MOST_GROWTH = 1 << 28


class Log(NamedTuple):
    frames: list[tuple[int, memoryview]]
    """Committed pages with their numbers, oldest first."""
    damaged: bool
    """Commits lie beyond a bad frame. SQLite would drop them without a word."""


def read_log(database: Path) -> Log:
    data = memoryview(_readable_bytes(wal_of(database)))
    starts = range(_WAL_HEADER, len(data) - _FRAME + 1, _FRAME)
    if not starts:
        return Log([], False)
    headers = [struct.unpack_from(">II8s", data, start) for start in starts]
    header_is_sound, summed = _checksums_hold(data, len(starts))
    sound = [n for n, (page, _, _) in enumerate(headers) if page and summed[n]]
    # Frames with another salt are left over from before the last checkpoint.
    salt = bytes(data[16:24]) if header_is_sound or not sound else headers[sound[0]][2]
    sound = [n for n in sound if headers[n][2] == salt]
    unbroken = sum(n == place for place, n in enumerate(sound)) if header_is_sound else 0
    commits = [n for n in sound if headers[n][1]]
    # A power cut can tear the last transaction only: nothing follows a commit until it is on disk.
    damaged = any(n >= unbroken and (n < sound[-1] or not header_is_sound) for n in commits)
    last = max((n for n in commits if damaged or n < unbroken), default=-1)
    frames = [(headers[n][0], data[starts[n] + _FRAME_HEADER :][:PAGE_SIZE]) for n in sound if n <= last]
    return Log(frames, damaged)


def read_image(database: Path) -> bytearray:
    """The database as it would be after a checkpoint."""
    image = _readable_bytes(database)
    limit = len(image) + _MOST_GROWTH
    for number, page in read_log(database).frames:
        if (end := number * PAGE_SIZE) <= limit:
            image += bytes(max(0, end - len(image)))
            image[end - PAGE_SIZE : end] = page
    return image


def _checksums_hold(log: memoryview, frames: int) -> tuple[bool, list[bool]]:
    """For the header and each frame. A frame's sum goes on from the one stored before it."""
    words = np.frombuffer(log, "=u4", (_WAL_HEADER + frames * _FRAME) // 4)
    if bytes(log[:4]) in (b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83"):
        words = words.view(">u4" if log[3] & 1 else "<u4")
    stored = words.view(">u4")
    header, body = words[None, :6], words[8:].reshape(frames, -1)
    sums = np.vstack([stored[6:8], stored[8:].reshape(frames, -1)[:, 4:6]]).astype(np.uint32)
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


def _readable_bytes(path: Path) -> bytearray:
    """A missing file is empty, and a bad sector is zeros."""
    data = bytearray()
    if path.exists():
        with path.open("rb", buffering=0) as file:
            for start in range(0, path.stat().st_size, PAGE_SIZE):
                try:
                    data += os.pread(file.fileno(), PAGE_SIZE, start)
                except OSError as error:
                    if error.errno != errno.EIO:
                        raise
                    data += bytes(PAGE_SIZE)
    return data
