"""What is derived from scans, a file each. One that is lost, damaged or outdated counts as absent."""

import logging
import zlib
from pathlib import Path

log = logging.getLogger(__name__)


class Cache:
    """A stamp says what the data was made from."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._unwritten: dict[str, bytes] = {}

    def get(self, name: str, stamp: str) -> bytes | None:
        try:
            stored = self._unwritten.get(name) or (self._folder / name).read_bytes()
        except OSError:
            return None
        data = stored[4:]
        return data if stored[:4] == _checksum(stamp, data) else None

    def put(self, name: str, stamp: str, data: bytes) -> None:
        self._unwritten[name] = stored = _checksum(stamp, data) + data
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self._folder / name).write_bytes(stored)
        except OSError as error:
            log.warning("%s is kept in memory only: %s", self._folder / name, error.strerror)
        else:
            del self._unwritten[name]


def _checksum(stamp: str, data: bytes) -> bytes:
    return zlib.crc32(data, zlib.crc32(stamp.encode())).to_bytes(4)
