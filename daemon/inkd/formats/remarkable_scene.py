"""Version 6 of reMarkable's pages: a tree of edits, which rmscene replays."""

import io
import logging
from collections.abc import Iterator

import numpy as np
from rmscene import CrdtId, SceneLineItemBlock, UnreadableBlock, build_tree, read_blocks
from rmscene import scene_items as items
from rmscene.scene_tree import SceneTree
from rmscene.text import TextDocument

from inkd.formats.remarkable_lines import HEADER_SIZE, Line
from inkd.formats.source import FormatError, Source

_BLOCK_HEADER_SIZE = 8
_FULL_PRESSURE = 255
_WIDTH_STEPS = 4
# The tablet's text layout is not in the file. These pixel sizes are those that rmc measured.
_TEXT_TOP = -88
_PARAGRAPH_HEIGHT = 70
_OTHER_HEIGHTS = {"HEADING": 150, "BULLET": 35, "BULLET2": 35, "CHECKBOX": 35, "CHECKBOX_CHECKED": 35}
_PAGE_ANCHORS = {CrdtId(0, 2**48 - 2): 100.0, CrdtId(0, 2**48 - 1): 100.0}

# It warns of every field that newer tablets add. Ink that it cannot read is an error here.
logging.getLogger("rmscene").setLevel(logging.CRITICAL)


def scene_layers(source: Source) -> Iterator[list[Line]]:
    data = source.data()
    _check_whole(data)
    stream = io.BytesIO(data)
    tree = SceneTree()  # type: ignore[no-untyped-call]
    try:
        for block in read_blocks(stream):
            if isinstance(block, UnreadableBlock) and block.get_block_type() == SceneLineItemBlock.BLOCK_TYPE:
                raise ValueError(f"a stroke cannot be read: {block.error}")
            build_tree(tree, [block])
        anchors = _anchors(tree.root_text)
        layers = [list(_lines(layer, anchors, 0, 0)) for layer in tree.root.children.values()]
    except Exception as error:  # rmscene has no error of its own, and also asserts.
        cause = str(error) or type(error).__name__
        raise FormatError(f"before byte {stream.tell()}: damaged or too new: {cause[:200]}") from None
    if tree.root_text and any(text for text in tree.root_text.items.values()):
        source.note("typed text is not handwriting; left it out")
    return iter(layers)


def _check_whole(data: bytes) -> None:
    """rmscene takes some cuts for the end of the file."""
    start = end = HEADER_SIZE
    while end < len(data):
        start, end = end, end + _BLOCK_HEADER_SIZE + int.from_bytes(data[end : end + 4], "little")
    if end > len(data):
        raise FormatError(f"byte {min(start, len(data))}: the file is cut short")


def _anchors(text: items.Text | None) -> dict[CrdtId, float]:
    """Ink beside typed text is stored relative to one of its characters. This is the y of each."""
    anchors = dict(_PAGE_ANCHORS)
    if text:
        y = text.pos_y + _TEXT_TOP
        for paragraph in TextDocument.from_scene_item(text).contents:
            characters = [character for span in paragraph.contents for character in span.i]
            anchors |= dict.fromkeys([paragraph.start_id, *characters], y)
            y += _OTHER_HEIGHTS.get(paragraph.style.value.name, _PARAGRAPH_HEIGHT)
    return anchors


def _lines(item: object, anchors: dict[CrdtId, float], x: float, y: float) -> Iterator[Line]:
    if isinstance(item, items.Line):
        rows = [(p.x + x, p.y + y, p.width / _WIDTH_STEPS, p.pressure / _FULL_PRESSURE) for p in item.points]
        yield Line(item.tool, np.array(rows))
    elif isinstance(item, items.Group):
        if item.anchor_id and item.anchor_origin_x:
            x, y = x + item.anchor_origin_x.value, y + anchors.get(item.anchor_id.value, 0)
        for child in item.children.values():
            yield from _lines(child, anchors, x, y)
