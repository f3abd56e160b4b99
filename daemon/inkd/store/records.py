"""What the store holds besides ink."""

import random
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgpack

from inkd.ink import Box, Stroke
from inkd.scripts import Script


class Background(NamedTuple):
    """An image, or a page of a PDF, under a page's ink."""

    document: str
    """The original's file name."""
    number: int
    box: Box
    pixels: tuple[int, int]
    millimetres: tuple[float, float] | None = None
    """The paper's size if the page is a scan, whose coordinates are pixels."""

    @classmethod
    def from_bytes(cls, packed: bytes) -> "Background":
        """Raises ValueError or TypeError if they are damaged."""
        document, number, box, (width, height), paper = msgpack.unpackb(packed)
        if not re.fullmatch(r"[0-9a-f]{64}\.[a-z]+", document) or min(width, height) < 1:
            raise ValueError("this is not a background")
        if paper is not None:
            across, down = map(float, paper)
            paper = across, down
        return cls(sys.intern(document), int(number), Box(*map(float, box)), (width, height), paper)


class PageInfo(NamedTuple):
    page: int
    notebook: str
    title: str | None = None
    address: str | None = None
    strokes: int = 0
    revision: int = 0
    """Differs whenever the ink or its edits do, which makes derived data stale. It has no order."""
    binned: bool = False
    rotation: int = 0
    """Clockwise degrees by which the page is shown turned."""
    background: Background | None = None

    @property
    def scan(self) -> Background | None:
        return self.background if self.background and self.background.millimetres else None

    @property
    def unit(self) -> float:
        """The millimetres in one step of the page's coordinates."""
        sheet = self.background
        return sheet.millimetres[0] / sheet.box.width if sheet and sheet.millimetres else 1


class NotebookSettings(NamedTuple):
    marks: bool = True
    """Whether proofreading marks are obeyed."""
    script: Script = "auto"


def new_revision() -> int:
    # Not a count: after a power cut or a restore, a count could repeat for different ink.
    return random.getrandbits(31)


class OpenStroke(NamedTuple):
    """What a pen that is still down has written so far."""

    stroke: Stroke
    address: str | None


@dataclass(frozen=True)
class StoredWatch:
    name: str
    ink: Sequence[Stroke]
    method: str
    threshold: float | None
    grid: float | None
    notebook: str | None
    text: str | None = None
    """A typed watch has this and no ink."""


@dataclass(frozen=True, slots=True)
class Event:
    """One event, or a run of `stroke` events in which `id` and `seq` count up together."""

    topic: str
    fields: dict[str, Any]
    seq: int | None = None
    """Of the run's last event."""
    count: int = 1

    def each(self, after: int = 0) -> Iterator[dict[str, Any]]:
        """The fields of each event whose seq, if it has one, is above `after`."""
        if self.seq is None:
            yield self.fields
            return
        first = self.seq - self.count + 1
        for seq in range(max(first, after + 1), self.seq + 1):
            fields = {**self.fields, "seq": seq}
            if seq > first:
                fields["id"] += seq - first
            yield fields
