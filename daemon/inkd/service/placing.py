"""Where annotations lie on their page, and how clients see them there."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from inkd.ink import Box, Stroke
from inkd.scripts import joined
from inkd.search import Index
from inkd.service.annotations import index_key
from inkd.service.right_of_way import GivingWay
from inkd.store import Annotation

_DECIMALS = 4
_NEAR_MM = 5


def shifted_box(box: Box, dx: float, dy: float) -> Box:
    return Box(*(round(edge + by, _DECIMALS) for edge, by in zip(box, (dx, dy, dx, dy), strict=True)))


def shifted(strokes: Sequence[Stroke], dx: float, dy: float) -> list[Stroke]:
    if not (dx or dy):
        return list(strokes)
    return [replace(s, x=np.round(s.x + dx, _DECIMALS), y=np.round(s.y + dy, _DECIMALS)) for s in strokes]


def box_of(annotation: Annotation) -> Box:
    return shifted_box(annotation.box, *annotation.offset)


def strokes_of(annotation: Annotation) -> list[Stroke]:
    return shifted(annotation.strokes(), *annotation.offset)


def to_wire(annotation: Annotation, index: Index, brief: bool = False) -> dict[str, Any]:
    read = index.read(index_key(annotation), annotation.revision, False) if annotation.ink else None
    lines = read[1].lines if read else []
    return {
        "annotation": annotation.annotation,
        "page": annotation.page,
        "kind": annotation.kind,
        "box": list(box_of(annotation)),
        "strokes": [] if brief else [stroke.to_wire() for stroke in GivingWay(strokes_of(annotation))],
        "text": annotation.text,
        "reading": joined(word.text for ln in lines for word in ln.words if not word.fixed),
        "hidden": annotation.hidden,
        "created": annotation.created,
    }


def beside_later_ink(annotations: Sequence[Annotation], strokes: Sequence[Stroke], at: int) -> set[int]:
    """The annotations that have more strokes from `at` on near them than earlier ones."""
    if not annotations:
        return set()
    x0, y0, x1, y1 = np.array([stroke.box for stroke in GivingWay(strokes)]).reshape(-1, 4).T
    later = set()
    for each in annotations:
        box = box_of(each).grown(_NEAR_MM)
        near = (x0 <= box.x1) & (box.x0 <= x1) & (y0 <= box.y1) & (box.y0 <= y1)
        if near[at:].sum() > near[:at].sum():
            later.add(each.annotation)
    return later
