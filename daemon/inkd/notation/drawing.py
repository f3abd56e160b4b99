"""Symbols as the web page draws them: `{text or children, above, below}`, marks from the letter outwards."""

import unicodedata
from collections.abc import Iterable
from typing import Any

from inkd.notation.commands import ABOVE, BELOW, CHARACTERS, DIACRITICS, LOOKALIKES, SHAPES, SIMPLE, side
from inkd.notation.reader import NotationError, Symbol, parse
from inkd.notation.writer import to_unicode

Node = dict[str, Any]


def preview(text: str) -> dict[str, Any]:
    """`{unicode, tree}`. A faulty text gives them as it was typed, with `error` and its `position`."""
    try:
        return {"unicode": to_unicode(text), "tree": tree(parse(text))}
    except NotationError as error:
        return {"unicode": text, "tree": [{"text": text}], "error": str(error), "position": error.position}


def palette() -> list[dict[str, Any]]:
    """Every command, with its group and a picture."""
    characters = [*CHARACTERS, *(command[1:-2] for command in LOOKALIKES)]
    entries = [(name, "Marks" if name in SIMPLE else "Stacks", "a") for name in DIACRITICS]
    entries += [(name, "Characters", "") for name in characters]
    return [
        {"name": name, "group": group, "encloses": bool(inner), "tree": tree(parse(f"\\{name}{{{inner}}}"))}
        for name, group, inner in entries
    ]


def tree(symbols: Iterable[Symbol]) -> list[Node]:
    nodes: list[Node] = []
    for node in map(_node, symbols):
        # Plain letters stay together, so that scripts which join them can.
        if nodes and node.keys() == nodes[-1].keys() == {"text"}:
            nodes[-1]["text"] += node["text"]
        else:
            nodes.append(node)
    return nodes


def _node(symbol: Symbol) -> Node:
    base, marks = symbol
    left_to_font = "".join(mark for mark in marks if mark not in SHAPES)
    node: Node
    if isinstance(base, str):
        node = {"text": unicodedata.normalize("NFC", LOOKALIKES.get(base, base) + left_to_font)}
    else:
        node = {"children": tree([*base, *map(Symbol, left_to_font)])}
    for name, place in (("above", ABOVE), ("below", BELOW)):
        if shapes := [SHAPES[mark]._asdict() for mark in marks if mark in SHAPES and side(mark) == place]:
            node[name] = shapes
    return node
