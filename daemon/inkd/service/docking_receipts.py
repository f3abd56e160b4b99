"""Tells which of a stored note's strokes are new, by a receipt for those already taken.

The receipt describes the note, not the page, so it holds whatever the owner does to the page.
"""

import hashlib
from collections.abc import Sequence
from itertools import count

from inkd.devices.dock import StoredNote
from inkd.ink import Stroke
from inkd.service.library import Library

Receipt = Sequence[tuple[int, bytes]]
"""For each stroke, its number of points and their digest."""


def find_receipt(library: Library, note: StoredNote) -> tuple[str, Receipt]:
    """The note's key and receipt. Different notes with one name get different keys."""
    for namesake in count():
        key = f"note {note.name} #{namesake}"
        receipt = library.receipt(key) or []
        if all(_agrees(stroke, *entry) for stroke, entry in zip(note.originals, receipt, strict=False)):
            break
    return key, receipt


def new_strokes(note: StoredNote, receipt: Receipt) -> list[Stroke]:
    """If a known stroke has grown, its new points count as a stroke."""
    tails = [
        _from(stroke, taken)
        for stroke, (taken, _) in zip(note.strokes, receipt, strict=False)
        if len(stroke) > taken
    ]
    return tails + note.strokes[len(receipt) :]


def receipt_for(note: StoredNote, earlier: Receipt) -> Receipt:
    entries = [(len(stroke), _digest(stroke, len(stroke))) for stroke in note.originals]
    return [*entries, *earlier[len(entries) :]]


def _agrees(stroke: Stroke, points: int, digest: bytes) -> bool:
    return _digest(stroke, points) == digest


def _digest(stroke: Stroke, points: int) -> bytes:
    channels = (channel[:points].astype("<f8").tobytes() for channel in (stroke.x, stroke.y))
    return hashlib.blake2b(b"".join(channels), digest_size=8).digest()


def _from(stroke: Stroke, first: int) -> Stroke:
    t, pressure = (None if channel is None else channel[first:] for channel in (stroke.t, stroke.pressure))
    return Stroke(stroke.x[first:], stroke.y[first:], t, pressure)
