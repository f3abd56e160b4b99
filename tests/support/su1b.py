"""Real SU-1B captures: each sheet as the pen streamed it, and as the docking software saved it."""

from xml.etree import ElementTree

import numpy as np

from inkd.ink import Stroke
from tests.support.needs import real_data

DOT_MM = 0.3
# Where the docking software puts a sheet's corner within its page, in dots.
DOCKED_ORIGINS = {("21", 0): (32, 32), ("21", 1): (32, 32), ("48", 0): (707, 891), ("48", 1): (722, 889)}


def captures():
    """`(streamed, docked)` XML elements for each sheet. Their children are strokes."""
    return [
        tuple(
            ElementTree.parse(name).getroot() for name in (path, path.replace("streamed.xml", "batched.xml"))
        )
        for path in sorted(map(str, real_data("captures/anoto-su1b").glob("*.streamed.xml")))
    ]


def column(element, name):
    return np.array([float(point.get(name)) for point in element])


def streamed_stroke(points):
    x, y, force = (column(points, name) for name in "xyf")
    return Stroke.of(x * DOT_MM, y * DOT_MM, pressure=force / 126)


def docked_position(address, points):
    """x and y in millimetres from the corner of the pattern's page."""
    segment, *_, page = address.split(".")
    left, top = DOCKED_ORIGINS[segment, int(page) % 2]
    return (column(points, "x") + left) * DOT_MM, (column(points, "y") + top) * DOT_MM
