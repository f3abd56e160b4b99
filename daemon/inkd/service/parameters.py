"""Checks a request's parameters against its method's signature. A name means the same in every method."""

import inspect
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

from inkd.ink import Box, InkError, Stroke, strokes_from_wire, transcription_from_wire
from inkd.ink.stroke import MAX_COORDINATE
from inkd.scripts import SCRIPTS
from inkd.service.errors import Code, RequestError, quoted, unknown
from inkd.service.journal import TOPICS
from inkd.service.right_of_way import GivingWay

MAX_TEXT = 1000
MAX_HITS = 10_000
_LARGEST_ID = 2**63 - 1


class Region(NamedTuple):
    page: int
    box: Box
    view: str


def checked(method: Callable[..., object], given: Mapping[str, Any]) -> dict[str, Any]:
    """The method's keyword arguments. A parameter that is nil counts as left out."""
    required = _parameters(method)
    checks = _CHECKS | _OWN_CHECKS.get(method.__name__, {})
    arguments = {}
    for name, value in given.items():
        if name not in required:
            raise RequestError(Code.BAD_PARAMETER, unknown("parameter", name, required))
        if value is not None:
            try:
                arguments[name] = checks[name](value)
            except InkError as error:
                raise RequestError(Code.BAD_PARAMETER, f"{name}: {error}") from None
            except ValueError as error:
                raise RequestError(Code.BAD_PARAMETER, f"{name} {error}") from None
    if absent := [name for name in required if required[name] and name not in arguments]:
        raise RequestError(Code.BAD_PARAMETER, f"missing parameter: {', '.join(absent)}")
    return arguments


@cache
def _parameters(method: Callable[..., object]) -> dict[str, bool]:
    parameters = inspect.signature(method).parameters.values()
    return {p.name: p.default is p.empty for p in parameters if p.kind is p.KEYWORD_ONLY}


def _whole(least: int, most: int = _LARGEST_ID) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        if type(value) is float and value.is_integer():  # Some languages have only one kind of number.
            value = int(value)
        if type(value) is not int or not least <= value <= most:
            span = f"from {least}" + (f" to {most:,}" if most < _LARGEST_ID else "")
            raise ValueError(f"must be a whole number {span}, not {quoted(value)}")
        return value

    return check


def _number(least: float, most: float) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        if type(value) not in (int, float) or not least <= value <= most:
            raise ValueError(f"must be a number from {least:g} to {most:g}, not {quoted(value)}")
        return float(value)

    return check


def _instance(kind: type, description: str) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if not isinstance(value, kind):
            raise ValueError(f"must be {description}, not {quoted(value)}")
        return value

    return check


def _text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        raise ValueError(f"must be text of at most {MAX_TEXT:,} characters, not {quoted(value)}")
    return value


def _name(value: Any) -> str:
    if not _text(value).strip():
        raise ValueError("must not be empty")
    return str(value)


def _address(value: Any) -> str:
    if not re.fullmatch(r"\d{1,10}(\.\d{1,10}){3}", _text(value), re.ASCII):
        raise ValueError(f"must be four numbers, as in 48.0.12.8, not {quoted(value)}")
    return ".".join(str(int(part)) for part in value.split("."))


def _view(value: Any) -> str:
    if value not in ("original", "corrected"):
        raise ValueError(f"must be original or corrected, not {quoted(value)}")
    return str(value)


def _script(value: Any) -> str:
    if value not in SCRIPTS:
        raise ValueError(f"must be one of {', '.join(SCRIPTS)}, not {quoted(value)}")
    return str(value)


def _topics(value: Any) -> list[str]:
    for topic in _instance(list, "a list")(value):
        if topic not in TOPICS:
            raise ValueError(f"holds an {unknown('topic', topic, TOPICS)}")
    return list(value)


def _kind(value: Any) -> str:
    if value not in ("highlight", "ink", "note"):
        raise ValueError(f"must be highlight, ink or note, not {quoted(value)}")
    return str(value)


def _use(value: Any) -> str:
    if value not in ("auto", "scan", "background"):
        raise ValueError(f"must be auto, scan or background, not {quoted(value)}")
    return str(value)


def _degrees(value: Any) -> int:
    if type(value) not in (int, float) or value % 90:
        raise ValueError(f"must be a multiple of 90, not {quoted(value)}")
    return int(value % 360)


def _coordinates(value: Any, *names: str) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) != len(names):
        raise ValueError(f"must be [{', '.join(names)}]")
    return tuple(map(_number(-MAX_COORDINATE, MAX_COORDINATE), value))


def _box(value: Any) -> Box:
    x0, y0, x1, y1 = _coordinates(value, *Box._fields)
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _region(value: Any) -> Region:
    match value:
        case {"page": page, "box": [_, _, _, _] as box, **rest} if rest.keys() <= {"view"}:
            return Region(_id(page), _box(box), _view(rest.get("view") or "corrected"))
    raise ValueError("must be {page, box: [x0, y0, x1, y1], view?}")


def _strokes(value: Any) -> list[Stroke]:
    return strokes_from_wire(GivingWay(value) if isinstance(value, list) else value)


def _ink(value: Any) -> list[Stroke]:
    if not (strokes := _strokes(value)):
        raise ValueError("must have at least one stroke")
    return strokes


def _taps(value: Any) -> list[bytes]:
    return [_instance(bytes, "a list of bytes")(tap) for tap in _instance(list, "a list of bytes")(value)]


def _word(value: Any) -> tuple[int, ...]:
    if not _instance(list, "a list of stroke ids")(value):
        raise ValueError("must have at least one stroke id")
    return tuple(sorted(set(map(_id, value))))


_id = _whole(0)
_flag = _instance(bool, "true or false")
_CHECKS: dict[str, Callable[[Any], object]] = {
    "address": _address,
    "again": _flag,
    "annotation": _id,
    "append": _strokes,
    "at": _id,
    "author": _text,
    "bin": _flag,
    "box": _box,
    "brief": _flag,
    "created": _id,
    "data": _instance(bytes, "bytes"),
    "degrees": _degrees,
    "deleted": _flag,
    "device": _name,
    "extras": _instance(dict, "a map"),
    "grid": _number(0, 1000),
    "hidden": _flag,
    "image": _instance(bytes, "bytes"),
    "ink": _ink,
    "job": _id,
    "kind": _kind,
    "limit": _whole(0, MAX_HITS),
    "lines": transcription_from_wire,
    "mark": lambda value: _word(value if isinstance(value, list) else [value]),
    "marks": _flag,
    "method": _name,
    "move": lambda value: _coordinates(value, "dx", "dy"),
    "name": _name,
    "notebook": _name,
    "other": _id,
    "page": _id,
    "region": _region,
    "script": _script,
    "since": _id,
    "strokes": _strokes,
    "taps": _taps,
    "text": _text,
    "threshold": _number(0, 1),
    "title": _text,
    "topics": _topics,
    "transfer": _id,
    "use": _use,
    "view": _view,
    "watch": lambda value: _name(value) if isinstance(value, str) else _id(value),
    "width": _whole(1, 100_000),
    "word": _word,
}
# Elsewhere `other` is a page.
_OWN_CHECKS: dict[str, dict[str, Callable[[Any], object]]] = {"compare": {"other": _text}}
