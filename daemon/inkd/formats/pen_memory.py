"""Files copied from a pen's memory: M210 dumps, and Livescribe stroke files and notebooks."""

from collections.abc import Iterator

from inkd.formats.source import Source
from inkd.ink import Page, Stroke
from inkd.pendata import m210, stf


def recognise_m210(source: Source) -> bool:
    return m210.begins_notes(source.head)


def read_m210(source: Source) -> Iterator[Page]:
    source.note(f"it gives no units; took the M210's usual {m210.UNITS_PER_MM} a millimetre")
    for number, strokes in m210.read_notes(source.data()):
        placed = [Stroke.of(*m210.on_page(s.x, s.y, m210.UNITS_PER_MM, "top")) for s in strokes]
        yield Page(placed, f"Note {number}")


def recognise_stf(source: Source) -> bool:
    return source.head.startswith(stf.MAGIC) or bool(stf.files_by_page(source.members))


def read_stf(source: Source) -> Iterator[Page]:
    if not source.members and (strokes := list(stf.read_strokes(source.data()))):
        yield Page(strokes)
    for (address, _), names in stf.files_by_page(source.members).items():
        strokes = []
        for name in names:
            with source.member(name) as file:
                strokes += stf.read_strokes(file.data())
        if strokes:
            yield Page(strokes, address=address)
