"""Livescribe Pulse and Echo pens. They send no live ink; docked, they give each notebook as a ZIP file."""

import io
import re
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from inkd.devices.dock import Line, StoredNote
from inkd.devices.driver import Driver, UsbPipe
from inkd.devices.errors import DeviceError
from inkd.devices.events import Event
from inkd.devices.obex import Obex, Refusal
from inkd.ink import Stroke
from inkd.pendata import stf

_SERVICE = b"LivescribeService\0"
_LONGEST_GUID = 200
# InkError is a ValueError; zipfile raises all of these at damage.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError, OSError, OverflowError)


class LivescribeMemory:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._obex = Obex(line)

    def download(self, on_problem: Callable[[str], None]) -> Iterator[StoredNote]:
        with self._obex.connected(_SERVICE):
            clock_offset = self._read_pen_info()
            for notebook in self._get_xml("changelist?start_time=0").iterfind(".//lsp[@guid]"):
                guid = notebook.attrib["guid"][:_LONGEST_GUID]
                try:
                    archive = zipfile.ZipFile(io.BytesIO(self._obex.get(f"lspdata?name={guid}&start_time=0")))
                except Refusal as error:
                    on_problem(str(error))
                except DeviceError:
                    raise
                except _UNREADABLE as error:
                    on_problem(f"notebook {guid}: {error}")
                else:
                    yield from _notes(archive, clock_offset, on_problem)

    def erase(self) -> None:
        raise DeviceError("inkd does not erase Livescribe pens, which also hold audio that it does not keep")

    def _read_pen_info(self) -> float | None:
        """Returns what turns the pen's clock into Unix time."""
        info = self._get_xml("peninfo")

        def fact(tag: str, name: str) -> str:
            return next((element.get(name, "") for element in info.iter(tag)), "")

        for name, value in {
            "battery": fact("battery", "level"),
            "firmware": fact("version", "swrev"),
        }.items():
            if value:
                self._line.report(name, value)
        clock = fact("time", "absolute")
        return time.time_ns() // 1_000_000 - int(clock) if re.fullmatch(r"[0-9]{1,14}", clock) else None

    def _get_xml(self, name: str) -> Element:
        text = self._obex.get(name).rstrip(b"\0")
        try:
            root: Element = fromstring(text)
        except (ParseError, ValueError, LookupError) as error:
            raise DeviceError(f"its {name} cannot be read: {error}") from None
        return root


def _notes(
    archive: zipfile.ZipFile, clock_offset: float | None, on_problem: Callable[[str], None]
) -> Iterator[StoredNote]:
    for (address, serial), names in stf.files_by_page(archive.namelist()).items():
        if sum(archive.getinfo(name).file_size for name in names) > stf.MAX_BYTES:
            on_problem(f"page {address}: it has over {stf.MAX_BYTES:,} bytes")
            continue
        originals: list[Stroke] = []
        for name in names:
            # zipfile cannot bound what the other methods unpack.
            if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                on_problem(f"page {address}: it is packed by another method than Deflate")
                continue
            try:
                with archive.open(name) as file:
                    originals.extend(stf.read_strokes(file.read(stf.MAX_BYTES)))
            except _UNREADABLE as error:
                on_problem(f"page {address}: {error}")
        if originals:
            strokes = [_in_unix_time(stroke, clock_offset) for stroke in originals]
            yield StoredNote(f"livescribe {serial} {address}", strokes, originals, address=address)


def _in_unix_time(stroke: Stroke, offset: float | None) -> Stroke:
    times = None if offset is None or stroke.t is None else stroke.t + offset
    return Stroke(stroke.x, stroke.y, times, stroke.pressure)


class _NoLiveInk:
    def feed(self, data: bytes) -> list[Event]:
        return []

    def flush(self) -> list[Event]:
        return []


DRIVER = Driver(
    decoder=lambda _: _NoLiveInk(),
    usb_ids=tuple((0x1CFB, product) for product in (0x1010, 0x1020, 0x1030, 0x1032)),
    usb_pipe=UsbPipe(interface=1, alternate=1, endpoint_in=0x83, endpoint_out=0x03, packet_size=512),
    memory=lambda line, _: LivescribeMemory(line),
)
