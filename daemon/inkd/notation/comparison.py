"""Levenshtein distance between transcriptions. A letter with all its diacritics is one symbol."""

from collections.abc import Mapping, Sequence
from typing import Any

from inkd.notation.drawing import tree
from inkd.notation.reader import Symbol, parse
from inkd.notation.writer import spell

Line = Mapping[str, Any]
_SAME_LINE = 0.6  # of the smaller box


def distance(text: str, other: str) -> int:
    return _compare_symbols(parse(text), parse(other))["distance"]  # type: ignore[no-any-return]


def compare(lines: Sequence[Line], others: Sequence[Line]) -> dict[str, Any]:
    """Compares two lists of `{box, text}`, place by place, so they need not be cut into the same lines."""
    rows, symbols, length = [], 0, 0
    for ours, theirs in _paired(lines, others):
        first, second = (parse(" ".join(" ".join(map(_text, each)).split())) for each in (ours, theirs))
        if first or second:
            x0, y0, x1, y1 = zip(*(line["box"] for line in ours + theirs), strict=True)
            rows.append({"box": [min(x0), min(y0), max(x1), max(y1)], **_compare_symbols(first, second)})
            symbols += len(first) + len(second)
            length += max(len(first), len(second))
    edits = sum(row["distance"] for row in rows)
    # Yujian and Bo's normalisation, which is still a metric.
    normalised = 2 * edits / (symbols + edits) if edits else 0.0
    return {"distance": edits, "length": length, "normalised": normalised, "lines": rows}


def _text(line: Line) -> str:
    return line.get("text") or " ".join(word.get("text", "") for word in line.get("words", ()))


def _compare_symbols(first: Sequence[Symbol], second: Sequence[Symbol]) -> dict[str, Any]:
    from rapidfuzz.distance import Levenshtein

    edits = Levenshtein.editops(first, second)
    runs = [
        {
            "same": run.tag == "equal",
            "tree": tree(first[run.src_start : run.src_end]),
            "other": tree(second[run.dest_start : run.dest_end]),
        }
        for run in edits.as_opcodes()
    ]
    return {"distance": len(edits), "text": spell(first), "other": spell(second), "runs": runs}


def _paired(lines: Sequence[Line], others: Sequence[Line]) -> list[tuple[list[Line], list[Line]]]:
    """Each line joins the group of the other author's line that it overlaps best."""
    both = [*lines, *others]
    ours, theirs = range(len(lines)), range(len(lines), len(both))
    groups = list(range(len(both)))
    for at, line in enumerate(both):
        shares = [(*_overlap(line["box"], both[to]["box"]), to) for to in (theirs if at in ours else ours)]
        if near := [(of_both, to) for of_smaller, of_both, to in shares if of_smaller >= _SAME_LINE]:
            kept, dropped = sorted((groups[at], groups[max(near)[1]]))
            groups = [kept if group == dropped else group for group in groups]
    pairs: dict[int, tuple[list[Line], list[Line]]] = {}
    for at, line in enumerate(both):
        pairs.setdefault(groups[at], ([], []))[at in theirs].append(line)
    return list(pairs.values())


def _overlap(a: Sequence[float], b: Sequence[float]) -> tuple[float, float]:
    """The common area, as a share of the smaller box and of both."""
    common = max(min(a[2], b[2]) - max(a[0], b[0]), 0) * max(min(a[3], b[3]) - max(a[1], b[1]), 0)
    areas = [(box[2] - box[0]) * (box[3] - box[1]) for box in (a, b)]
    return (common / min(areas), common / (sum(areas) - common)) if common else (0, 0)
