"""Levenshtein distance between transcriptions. A letter with all its diacritics is one symbol."""

from collections.abc import Mapping, Sequence
from typing import Any

from inkd.notation.drawing import tree
from inkd.notation.reader import Symbol, parse
from inkd.notation.writer import spell

Line = Mapping[str, Any]
_SAME_LINE = 0.6  # of the smaller box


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
    import numpy as np

    both = [*lines, *others]
    x0, y0, x1, y1 = np.array([line["box"] for line in both], float).reshape(-1, 4).T.copy()
    areas, groups = (x1 - x0) * (y1 - y0), np.arange(len(both))
    for at in range(len(both)):
        side = slice(len(lines), len(both)) if at < len(lines) else slice(0, len(lines))
        to = side.start + np.flatnonzero((y0[side] < y1[at]) & (y1[side] > y0[at]))
        width = np.minimum(x1[to], x1[at]) - np.maximum(x0[to], x0[at])
        common = width.clip(0) * (np.minimum(y1[to], y1[at]) - np.maximum(y0[to], y0[at]))
        near = (common > 0) & (common >= _SAME_LINE * np.minimum(areas[to], areas[at]))
        if near.any():
            to, common = to[near][::-1], common[near][::-1]
            best = to[np.argmax(common / (areas[to] + areas[at] - common))]
            kept, dropped = sorted((groups[at], groups[best]))
            groups[groups == dropped] = kept
    pairs: dict[int, tuple[list[Line], list[Line]]] = {}
    for at, line in enumerate(both):
        pairs.setdefault(groups[at], ([], []))[at >= len(lines)].append(line)
    return list(pairs.values())
