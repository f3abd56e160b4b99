"""The socket's maps."""

from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict


class Stroke(TypedDict):
    x: Sequence[float]
    y: Sequence[float]
    t: NotRequired[Sequence[float]]
    pressure: NotRequired[Sequence[float]]
    id: NotRequired[int]
    kind: NotRequired[str]


class Region(TypedDict):
    page: int
    box: Sequence[float]
    view: NotRequired[str]


class Hit(Region):
    strokes: list[int]
    score: float
    context: str
    deleted: NotRequired[bool]
    annotation: NotRequired[int]


class Annotation(TypedDict):
    annotation: int
    page: int
    kind: str
    box: Sequence[float]
    strokes: list[Stroke]
    text: str
    reading: str
    hidden: bool
    created: int


class Background(TypedDict):
    box: Sequence[float]
    pixels: Sequence[int]
    millimetres: NotRequired[Sequence[float]]


class Correction(TypedDict):
    action: str
    mark: list[int]
    targets: list[int]
    written: list[int]
    rejected: bool


class Word(TypedDict):
    text: str
    strokes: list[int]
    box: Sequence[float]
    corrected: NotRequired[bool]


class Line(TypedDict):
    text: str
    box: Sequence[float]
    words: list[Word]


class _Labelled(TypedDict):
    page: int
    notebook: str
    title: str | None
    revision: int
    address: NotRequired[str | None]
    rotation: NotRequired[int]
    background: NotRequired[Background]
    scan: NotRequired[bool]
    authors: NotRequired[list[str]]


class PageSummary(_Labelled):
    strokes: int


class Page(_Labelled):
    strokes: list[Stroke]
    lines: list[Line]
    corrections: list[Correction]
    annotations: list[Annotation]
    notice: NotRequired[str]


class TranscribedWord(TypedDict):
    box: Sequence[float]
    text: str
    guess: NotRequired[str]


class TranscribedLine(TypedDict):
    box: Sequence[float]
    text: str
    words: list[TranscribedWord]


class Transcription(TypedDict):
    lines: list[TranscribedLine]
    saved: bool
    authors: list[str]


class Watch(TypedDict):
    watch: int
    name: str
    method: str
    threshold: float | None
    notebook: str | None
    ink: list[Stroke]
    text: str | None


class Status(TypedDict):
    protocol: int
    version: str
    kernel: str
    pages: int
    strokes: int
    devices: list[dict[str, Any]]
    dropped: int
    unprocessed: int
    storage_error: str | None
    unsaved: int
    recovery: str | None
