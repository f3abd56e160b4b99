"""reMarkable in: a page's `.rm` file, or a notebook as `.rmdoc` or ZIP."""

import json
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from inkd.formats.canvas import Canvas
from inkd.formats.remarkable_lines import HEADER_SIZE, Line, old_layers
from inkd.formats.source import FormatError, Source, at
from inkd.ink import Page, Stroke

_MM_PER_PIXEL = 25.4 / 226
_HIGHLIGHTERS = (5, 18, 23)
_ERASER, _AREA_ERASER = 6, 8


def recognise(source: Source) -> bool:
    return source.head.startswith((b"reMarkable .lines file", b"reMarkable lines")) or bool(_files(source))


def read(source: Source) -> Iterator[Page]:
    canvas = Canvas()
    if not source.members and (strokes := _strokes(source, canvas)):
        yield Page(strokes)
    for document, files in _files(source).items():
        name = _json(source, f"{document}.metadata").get("visibleName")
        notebook = name.encode(errors="replace").decode() if isinstance(name, str) else None
        for file in _in_order(source, document, files):
            with source.member(file) as page:
                strokes = _strokes(page, canvas)
            if strokes:
                yield Page(strokes, notebook=notebook or None)
    canvas.report(source)


def _strokes(source: Source, canvas: Canvas) -> list[Stroke]:
    version = re.match(rb"reMarkable \.lines file, version=(\d+)", source.head[:HEADER_SIZE])
    if not version or int(version[1]) not in (3, 5, 6):
        found = source.head[:HEADER_SIZE].decode("ascii", "replace").strip()
        raise FormatError(f"it begins {found!r}; inkd reads reMarkable versions 3, 5 and 6")
    if int(version[1]) == 6:
        from inkd.formats.remarkable_scene import scene_layers

        layers = scene_layers(source)
    else:
        layers = old_layers(source.data(), int(version[1]))
    strokes = []
    for layer_number, lines in enumerate(layers, 1):
        for number, line in enumerate(lines, 1):
            with at(f"layer {layer_number}, stroke {number}"):
                _draw(line, canvas)
        strokes += canvas.take()
    return strokes


def _draw(line: Line, canvas: Canvas) -> None:
    if line.tool in _HIGHLIGHTERS:
        canvas.leave_out("highlighter")
    elif len(line.points):
        x, y, width, pressure = line.points.T
        stroke = Stroke.of(x * _MM_PER_PIXEL, y * _MM_PER_PIXEL, None, pressure.clip(0, 1))
        if line.tool == _ERASER:
            canvas.erase_along(stroke, float(np.median(width)) * _MM_PER_PIXEL)
        elif line.tool == _AREA_ERASER:
            canvas.erase_inside(stroke)
        else:
            canvas.write(stroke)


def _files(source: Source) -> dict[str, dict[str, str]]:
    """For each document in the archive, its page files by their ids."""
    documents: dict[str, dict[str, str]] = {}
    names = set(source.members)
    for name in sorted(names):
        path = PurePosixPath(name)
        if path.suffix == ".content":
            documents.setdefault(name.removesuffix(".content"), {})
        elif path.suffix.lower() == ".rm" and f"{path.parent}.content" in names:
            documents.setdefault(str(path.parent), {})[path.stem] = name
    return {name: files for name, files in documents.items() if files or f"{name}.metadata" in names}


def _in_order(source: Source, document: str, files: dict[str, str]) -> list[str]:
    """Deleted pages may keep their files. Old archives number the files instead of listing them."""
    if all(name.isdecimal() for name in files):
        return [files[name] for name in sorted(files, key=lambda name: name.zfill(9))]
    content = _json(source, f"{document}.content")
    try:
        if "cPages" in content:
            pages = sorted(content["cPages"]["pages"], key=lambda page: page.get("idx", {}).get("value", ""))
            listed = [page["id"] for page in pages if not page.get("deleted", {}).get("value")]
        else:
            listed = content.get("pages") or list(files)
        return [files[name] for name in dict.fromkeys(listed) if name in files]
    except (KeyError, TypeError, AttributeError):
        raise FormatError(f"{document}.content: its list of pages is damaged") from None


def _json(source: Source, name: str) -> dict[str, Any]:
    if name not in source.members:
        return {}
    with source.member(name) as member:
        try:
            value = json.loads(member.text().strip() or "{}")
        except ValueError as error:
            raise FormatError(f"damaged JSON: {error}") from None
    return value if isinstance(value, dict) else {}
