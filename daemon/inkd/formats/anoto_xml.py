"""The XML of Actimage's Anoto system, as Shrestha's thesis prints it: one page, in millimetres."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import BinaryIO
from xml.etree.ElementTree import Element

from inkd.formats.fields import numbers_in, spelled
from inkd.formats.source import FormatError, Source, local_name
from inkd.ink import Page, Stroke

_STROKE_TAG = re.compile(rb"[<:]XMLStroke[\s>]")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)


def recognise(source: Source) -> bool:
    # The thesis shows only this part of the pen's file, so it may lie under any root.
    return source.text_head.startswith("<") and (
        source.has_root("Strokes") or bool(_STROKE_TAG.search(source.data().replace(b"\0", b"")))
    )


def read(source: Source) -> Iterator[Page]:
    strokes = []
    for number, element in enumerate(_elements(source), 1):
        try:
            strokes.append(_stroke({local_name(child): (child.text or "").strip() for child in element}))
        except ValueError as error:
            raise FormatError(f"stroke {number}: {error}") from None
    if strokes:
        yield Page(strokes)


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    first_two = list(islice(pages, 2))
    if len(first_two) > 1:
        raise FormatError("Anoto XML holds one page; export to a folder, or choose another format")
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<Strokes>"]
    for stroke in first_two[0].strokes if first_two else ():
        fields = {"Length": len(stroke), "X": " ".join(spelled(stroke.x)), "Y": " ".join(spelled(stroke.y))}
        if stroke.t is not None:
            fields["TimeStamp"] = _stamp(float(stroke.t[0]))
        lines += ["  <XMLStroke>", *(f"    <{k}>{v}</{k}>" for k, v in fields.items()), "  </XMLStroke>"]
    file.write("\n".join([*lines, "</Strokes>\n"]).encode())


def _elements(source: Source) -> list[Element]:
    return [element for element in source.xml.iter() if local_name(element) == "XMLStroke"]


def _stroke(fields: dict[str, str]) -> Stroke:
    x, y = _numbers("X", fields), _numbers("Y", fields)
    if len(x) != len(y):
        raise FormatError(f"it has {len(x)} x values but {len(y)} y values")
    if (length := fields.get("Length")) and length.lstrip("0") != str(len(x)):
        raise FormatError(f"it has {len(x)} points but its Length is {length[:20]}")
    stamp = fields.get("TimeStamp")
    return Stroke.of(x, y, [_milliseconds(stamp)] * len(x) if stamp else None)


def _numbers(name: str, fields: dict[str, str]) -> list[float]:
    if name not in fields:
        raise FormatError(f"it has no {name}")
    return numbers_in(name, fields[name])


def _milliseconds(stamp: str) -> float:
    try:
        moment = datetime.fromisoformat(re.sub(r"([+-])(\d:\d\d)$", r"\g<1>0\2", stamp))
    except ValueError:
        raise FormatError(f"its TimeStamp {stamp[:40]!r} is not like 2009-06-15T18:50:45.126-07:00") from None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / _MILLISECOND


def _stamp(milliseconds: float) -> str:
    try:
        return (_EPOCH + round(milliseconds) * _MILLISECOND).isoformat(timespec="milliseconds")
    except OverflowError:
        raise FormatError(f"the time {milliseconds:g} ms is outside the years 1 to 9999") from None
