"""The recording format: a header line, then one JSON array a chunk.

    inkd-recording 1
    [1700000000000, "pegasus:/dev/hidraw0", "pegasus", "420138ffb80b00..."]

Every line stands alone, so a file that was cut off loses only its last chunk.
"""

import json
import logging
import os
import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self, TextIO

from inkd.devices.errors import DeviceError

log = logging.getLogger(__name__)

_VERSION = 1
_HEADER = re.compile(r"inkd-recording (\d+)\s*")
_LONGEST_HEADER = 64
_LONGEST_LINE = 1 << 22
_LATEST_MS = 1e14


class Record(NamedTuple):
    unix_ms: float
    device_id: str
    protocol: str
    data: bytes


class RecordingWriter:
    """Makes a recording or adds to one. Any other file is refused, and left as it is."""

    def __init__(self, path: Path | str) -> None:
        self._path = path = Path(path)
        try:
            opening = f"inkd-recording {_VERSION}\n".encode()
            if path.is_file() and path.stat().st_size:
                opening = b"" if _ends_with_whole_line(path) else b"\n"
            self._file = path.open("ab", buffering=0)
        except (OSError, DeviceError) as error:
            raise self._refusal(error) from None
        try:
            self._append(opening)
        except DeviceError:
            self.close()
            raise

    def write(self, device_id: str, protocol: str, unix_ms: float, data: bytes) -> None:
        self._append(_line(Record(unix_ms, device_id, protocol, data)))

    def write_durably(self, records: Iterable[Record]) -> None:
        """Puts all of them on the disk or none, so that a second try doubles nothing."""
        size = self._file.tell()
        try:
            self._append(b"".join(map(_line, records)))
            os.fsync(self._file.fileno())
        except (OSError, DeviceError) as error:
            with suppress(OSError):
                self._file.truncate(size)
            raise self._refusal(error) if isinstance(error, OSError) else error from None

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _append(self, line: bytes) -> None:
        try:
            while line:
                line = line[self._file.write(line) :]
        except OSError as error:
            raise self._refusal(error) from None

    def _refusal(self, error: Exception) -> DeviceError:
        return DeviceError(f"cannot record to {self._path}: {getattr(error, 'strerror', None) or error}")


def read_recording(path: Path | str) -> Generator[Record, None, None]:
    """A damaged line is logged and read as a break: a record without data for each device so far."""
    latest: dict[str, Record] = {}
    with _open(Path(path)) as lines:
        _check_header(lines)
        for number, line in enumerate(_bounded(lines), start=2):
            if record := _parse(line):
                latest[record.device_id] = record
                yield record
            elif line.strip():
                log.warning("%s: line %d is damaged or cut off, and is skipped", path, number)
                for before in sorted(latest.values()):
                    yield before._replace(data=b"")
                latest.clear()


def is_recording(path: Path) -> bool:
    with _open(path) as lines:
        return _HEADER.fullmatch(lines.readline(_LONGEST_HEADER)) is not None


def _open(path: Path) -> TextIO:
    if path.is_fifo() or path.is_char_device():
        raise DeviceError("it is a pipe or a device, not a recording")
    with path.open("rb") as file:
        utf16 = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
    return path.open(encoding="utf-16" if utf16 else "utf-8-sig", errors="replace")


def _bounded(lines: TextIO) -> Iterator[str]:
    """A huge line, such as the zeros that a power cut leaves, is cut short."""
    while line := lines.readline(_LONGEST_LINE):
        yield line
        while line and not line.endswith("\n"):
            line = lines.readline(_LONGEST_LINE)


def _check_header(lines: TextIO) -> None:
    header = _HEADER.fullmatch(lines.readline(_LONGEST_HEADER))
    if header is None:
        raise DeviceError("it is not an inkd recording")
    if int(header[1]) != _VERSION:
        raise DeviceError(f"it is a recording of version {header[1]}; this inkd reads version {_VERSION}")


def _ends_with_whole_line(path: Path) -> bool:
    with _open(path) as lines:
        _check_header(lines)
        if lines.encoding == "utf-16":
            raise DeviceError("it was saved as UTF-16; convert it to UTF-8 or name a new file")
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"


def _line(record: Record) -> bytes:
    return json.dumps([*record[:3], record.data.hex()]).encode() + b"\n"


def _parse(line: str) -> Record | None:
    try:
        match json.loads(line):
            case [int() | float() as unix_ms, str(device_id), str(protocol), str(data), *_]:
                if 0 <= unix_ms < _LATEST_MS:
                    # JSON can spell half a character; the socket cannot.
                    device_id, protocol = (
                        name.encode(errors="replace").decode() for name in (device_id, protocol)
                    )
                    return Record(unix_ms, device_id, protocol, bytes.fromhex(data))
    except (ValueError, RecursionError):
        pass
    return None
