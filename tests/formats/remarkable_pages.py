"""Constructed reMarkable pages."""

import io
import struct

import rmscene
from rmscene import CrdtId
from rmscene import scene_items as items
from rmscene.crdt_sequence import CrdtSequenceItem

INCH = [(226, 0), (226, 226)]


def old_page(*lines, version=5):
    data = f"reMarkable .lines file, version={version}".ljust(43).encode() + struct.pack("<II", 1, len(lines))
    for tool, points in lines:
        data += struct.pack("<I", tool) + bytes(16 if version == 5 else 12) + struct.pack("<I", len(points))
        data += b"".join(struct.pack("<6f", x, y, 0, 0, 20, 0.5) for x, y in points)
    return data


def scene(*tools):
    """None stands for a stroke that was erased."""
    blocks = list(rmscene.simple_text_document("typed"))
    for index, tool in enumerate(tools):
        points = [items.Point(-x, y, 0, 0, 8, 51) for x, y in INCH]
        line = tool and items.Line(items.PenColor.BLACK, items.Pen(tool), points, 1, 0)
        item = CrdtSequenceItem(CrdtId(1, 100 + index), CrdtId(0, 0), CrdtId(0, 0), int(not tool), line)
        blocks.append(rmscene.SceneLineItemBlock(CrdtId(0, 11), item))
    rmscene.write_blocks(file := io.BytesIO(), blocks)
    return file.getvalue()
