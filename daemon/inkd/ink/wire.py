"""Pages to and from plain maps, spelled as the socket spells them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from inkd.ink.geometry import Box
from inkd.ink.page import Annotation, Background, Fix, Line, Page, Word
from inkd.ink.stroke import MAX_COORDINATE, InkError, strokes_from_wire
from inkd.scripts import SCRIPTS

MAX_TRANSCRIBED = 20_000
"""Lines and words on a page."""
MAX_LINE_LENGTH = 5000

_T = TypeVar("_T")
_Fields = Mapping[str, Any]


def page_from_wire(fields: _Fields, image: bytes | None = None) -> Page:
    """What a result of `page.get` shows. `image` is from `page.background`."""
    positions: dict[int, list[int]] = {}
    for position, stroke in enumerate(fields["strokes"]):
        positions.setdefault(stroke["id"], []).append(position)

    def word(each: _Fields) -> Word:
        box = Box(*each["box"])
        places = {place for number in each["strokes"] for place in positions[number]}
        return Word(each["text"], box, tuple(sorted(places)))

    return Page(
        strokes_from_wire(fields["strokes"]),
        fields["title"],
        fields["notebook"],
        fields.get("address"),
        [Line(line["text"], Box(*line["box"]), list(map(word, line["words"]))) for line in fields["lines"]],
        annotations=list(map(_annotation, fields.get("annotations", ()))),
        rotation=fields.get("rotation") or 0,
        background=_background(fields["background"], image) if image else None,
    )


def transcription_to_wire(lines: Sequence[Line]) -> list[dict[str, Any]]:
    return [
        {"box": list(box), "text": text, "words": [{"box": list(w.box), "text": w.text} for w in words]}
        for text, box, words in lines
    ]


def transcription_from_wire(given: object) -> list[Line]:
    """Every value is checked, and other keys are ignored."""

    def word(fields: _Fields) -> Word:
        if len(text := _text(fields)) > MAX_LINE_LENGTH:
            raise InkError(f"text may have {MAX_LINE_LENGTH:,} characters")
        return Word(text, _box(fields))

    def line(fields: _Fields) -> Line:
        text, box, _ = word(fields)
        return Line(text, box, list(_each(fields, "words", word)))

    lines = list(_each({"lines": _typed(given, list, "lines must be a list")}, "lines", line))
    if sum(1 + len(each.words) for each in lines) > MAX_TRANSCRIBED:
        raise InkError(f"a page may have {MAX_TRANSCRIBED:,} lines and words")
    return lines


def extras_to_wire(page: Page) -> dict[str, Any]:
    """What the owner has added to the ink, as `import.page` takes it. Defaults are left out."""
    extras = {
        "rotation": page.rotation,
        "fixes": [{"word": list(fix.strokes), "text": fix.text} for fix in page.fixes],
        "rejected": list(page.rejected),
        "script": page.script != "auto" and page.script,
        "annotations": list(map(_annotation_to_wire, page.annotations)),
        "background": page.background and _background_to_wire(page.background),
        "transcriptions": [
            {"author": author, "lines": transcription_to_wire(lines)}
            for author, lines in page.transcriptions.items()
        ],
    }
    return {name: value for name, value in extras.items() if value} | ({} if page.marks else {"marks": False})


def with_extras(page: Page, extras: _Fields) -> Page:
    """The reverse of `extras_to_wire`, with every value checked. Other keys are ignored."""

    def ids(numbers: object) -> tuple[int, ...]:
        for number in (checked := _typed(numbers, list, "strokes must be named by a list of numbers")):
            if isinstance(number, bool) or number not in range(len(page.strokes)):
                raise InkError(f"the page has no stroke {number!r:.20}")
        return tuple(map(int, checked))

    def fix(fields: _Fields) -> Fix:
        strokes, text = ids(fields.get("word")), _text(fields)
        if not strokes or not text.strip():
            raise InkError("it needs a word and a text")
        return Fix(strokes, text)

    if (rotation := extras.get("rotation") or 0) not in (0, 90, 180, 270):
        raise InkError("rotation must be 0, 90, 180 or 270")
    if (script := extras.get("script") or "auto") not in SCRIPTS:
        raise InkError(f"script must be one of {', '.join(SCRIPTS)}")
    background = None
    if (fields := extras.get("background")) is not None:
        image = _typed(fields, dict, "background must be a map").get("image")
        background = _background(fields, _typed(image, bytes, "background must have an image"))
    return replace(
        page,
        fixes=_each(extras, "fixes", fix),
        rejected=ids(extras.get("rejected") or []),
        marks=extras.get("marks") is not False,
        script=script,
        annotations=_each(extras, "annotations", _annotation),
        rotation=int(rotation),
        background=background,
        transcriptions=dict(_each(extras, "transcriptions", _signed)),
    )


def _signed(fields: _Fields) -> tuple[str, list[Line]]:
    return _text(fields, "author"), transcription_from_wire(fields.get("lines"))


def _background_to_wire(background: Background) -> dict[str, Any]:
    paper = {"millimetres": list(background.millimetres)} if background.millimetres else {}
    return {"box": list(background.box), "image": background.image, **paper}


def _background(fields: _Fields, image: bytes) -> Background:
    box = _box(fields)
    match fields.get("millimetres"):
        case None:
            return Background(box, image)
        case [width, height] if all(_is_number(side, 1e5) and side > 0 for side in (width, height)):
            if box.x0 or box.y0 or min(box.x1, box.y1) < 1:
                raise InkError("the box of a scan must be [0, 0, width, height]")
            return Background(box, image, (float(width), float(height)))
    raise InkError("millimetres must be [width, height]")


def _annotation_to_wire(annotation: Annotation) -> dict[str, Any]:
    optional = {
        "strokes": [stroke.to_wire() for stroke in annotation.strokes],
        "text": annotation.text,
        "hidden": annotation.hidden,
        "created": annotation.created,
    }
    return {"kind": annotation.kind, "box": list(annotation.box)} | {k: v for k, v in optional.items() if v}


def _annotation(fields: _Fields) -> Annotation:
    if fields.get("kind") not in ("highlight", "ink", "note"):
        raise InkError("kind must be highlight, ink or note")
    if (created := fields.get("created")) is not None and not _is_number(created, 1e15):
        raise InkError("created must be a time in Unix milliseconds")
    strokes = strokes_from_wire(fields.get("strokes") or [])
    return Annotation(
        fields["kind"], _box(fields), strokes, _text(fields), bool(fields.get("hidden")), created
    )


def _each(extras: _Fields, name: str, build: Callable[[_Fields], _T]) -> Sequence[_T]:
    built = []
    for number, fields in enumerate(_typed(extras.get(name) or [], list, f"{name} must be a list")):
        try:
            built.append(build(_typed(fields, dict, "it must be a map")))
        except InkError as error:
            raise InkError(f"{name}[{number}]: {error}") from None
    return tuple(built)


def _box(fields: _Fields) -> Box:
    edges = fields.get("box")
    if isinstance(edges, list | tuple) and len(edges) == 4 and all(map(_is_number, edges)):
        box = Box(*map(float, edges))
        if box.width >= 0 and box.height >= 0:
            return box
    raise InkError("box must be [x0, y0, x1, y1]")


def _text(fields: _Fields, name: str = "text") -> str:
    return _typed(fields.get(name) or "", str, f"{name} must be text").encode(errors="replace").decode()


def _is_number(value: object, largest: float = 2 * MAX_COORDINATE) -> bool:
    return isinstance(value, int | float) and abs(value) <= largest


def _typed(value: object, kind: type[_T], complaint: str) -> _T:
    if not isinstance(value, kind):
        raise InkError(complaint)
    return value
