"""Changes that keep a file's syntax, and so reach the code behind its parser."""

import io
import json
import math
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import Any

import msgpack

_NUMBERS = [0, -1, 1, 2, 0.5, 255, 65536, 2**31, 2**63 - 1, -(2**63), 2**64 - 1, 1e10, -1e10, 1e15]
_NUMBERS += [1e-300, 5e-324, 1e39, 1e154, 1e308, -1e308, math.inf, math.nan]
_TEXTS = ["", " ", "\0", "\n", "²", "٣", "駅", "\u0301", "\u202e", "\\u{", "../a", "#", "%", "a" * 300]
_SPELLINGS = [*map(str, _NUMBERS), "9" * 400, "9" * 4400, "1e999", *_TEXTS]
_VALUES: list[Any] = [*_NUMBERS, *_TEXTS, None, True, False, [], {}, [[]], [None], [{}], {"": 0}]
_TOKENS = [
    re.compile(pattern)
    for pattern in (
        rb"-?\d+(?:\.\d+)?",
        rb'(?<=")[^"=<>]*(?=")',
        rb"\w+",
        rb' [\w:-]+="[^"]*"',
        rb"<[^<>]*>|.*\n",
    )
]


def of_text(data: bytes, random: Random) -> bytes:
    """Replaces a number, word, attribute, tag or line: by an odd value, another of its kind, or nothing."""
    if not (tokens := list(random.choice(_TOKENS).finditer(data))):
        return data
    old, other = random.choice(tokens), random.choice(tokens)
    odd = random.choice(_SPELLINGS).encode()
    new = random.choice([odd, odd, odd, other[0], old[0] + other[0], b""])
    return data[: old.start()] + new + data[old.end() :]


def of_json(data: bytes, random: Random) -> bytes:
    with suppress(ValueError, RecursionError):
        return json.dumps(_changed(json.loads(data), random, [10**400, "\ud800"])).encode()
    return of_text(data, random)


def of_msgpack(data: bytes, random: Random) -> bytes:
    with suppress(ValueError, TypeError, RecursionError):
        odd = [b"", b"\xff", msgpack.ExtType(1, b""), msgpack.Timestamp(0)]
        return bytes(msgpack.packb(_changed(msgpack.unpackb(data), random, odd)))
    return data


def of_zip(data: bytes, random: Random) -> bytes:
    """Changes a member or its name, under a checksum that fits."""
    changed = io.BytesIO()
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as old:
        with zipfile.ZipFile(changed, "w") as new:
            chosen = random.choice(old.namelist())
            for name in dict.fromkeys(old.namelist()):
                content = old.read(name)
                if name != chosen:
                    new.writestr(name, content)
                elif random.random() < 0.3:
                    new.writestr(of_text(name.encode(), random).decode(), content)
                else:
                    new.writestr(name, of_json(content, random))
        return changed.getvalue()
    return data


def of_fields(data: bytes, random: Random) -> bytes:
    """Overwrites a few bytes where they are, for formats in which nothing may move."""
    at = random.choice([found.start() for found in re.finditer(rb"[^\0]", data)] or [0])
    new = random.choice([b"\0", b"\xff", b"\x7f", b"\xff" * 4, b"\x7f\x80\0\0", random.randbytes(1)])
    return data[:at] + new + data[at + len(new) :]


def _changed(value: Any, random: Random, more: list[Any]) -> Any:
    if places := list(_places(value)):
        parent, key = random.choice(places)
        other, other_key = random.choice(places)
        if random.random() < 0.1:
            del parent[key]
        elif random.random() < 0.2:
            parent[key] = other[other_key]
        else:
            alike = _TEXTS if isinstance(parent[key], str) else _NUMBERS
            parent[key] = random.choice(random.choice([alike, _VALUES + more]))
    return value


def _places(value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(value, dict | list):
        # Of a long list only the start, or points would drown everything else.
        for key in value if isinstance(value, dict) else range(min(len(value), 4)):
            yield value, key
            yield from _places(value[key])
