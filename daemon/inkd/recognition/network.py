"""Runs the network over one line. docs/model-card.md describes it."""

import math
import os
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats, Stroke
from inkd.recognition.features import FEATURES, STRIDE, Integers, padded_length, trace

MODEL = Path(__file__).parent / "models" / "latin.onnx"


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 16):
            checksum = zlib.crc32(block, checksum)
    return checksum


VERSION = _checksum(MODEL)


class Frames(NamedTuple):
    log_probs: NDArray[np.float32]
    """A row for each frame, over the alphabet. Without FOREIGN, a row still ranks the letters."""
    stroke: Integers
    """The stroke that the pen is on or, if `lifted`, heading for. Late dots and bars have no frames."""
    x: Floats
    """Millimetres along the line, with its slant removed."""
    lifted: NDArray[np.bool_]
    spans: Floats
    """The least and greatest `x` of every stroke."""
    unit: float
    """The ink's vertical spread in millimetres: about half the height of an x."""


def look(strokes: Sequence[Stroke], angle: float = 0.0) -> Frames:
    """`strokes` are one line, in writing order; it runs in the direction `angle`."""
    x, y = np.concatenate([s.x for s in strokes]), np.concatenate([s.y for s in strokes])
    x, y, cos, sin = x - x[0], y - y[0], math.cos(angle), math.sin(angle)
    path = trace(x * cos + y * sin, y * cos - x * sin, np.cumsum([0, *map(len, strokes[:-1])]))
    steps = len(path.features)
    features = np.zeros((1, padded_length(steps), FEATURES), np.float32)
    features[0, :steps] = path.features
    (log_probs,) = _session().run(None, {"features": features})[0]
    at = np.minimum(np.arange(len(log_probs)) * STRIDE + STRIDE // 2, steps - 1)
    return Frames(log_probs, path.stroke[at], path.x[at], path.lifted[at], path.spans, path.unit)


@cache
def _session() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # Or it reports to its maker on being imported.
    import onnxruntime  # Loaded late, so that capture starts first.

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_cpu_mem_arena = False  # It would hold on to the memory of the longest line.
    options.enable_mem_pattern = False  # It would keep a plan for every length of line.
    return onnxruntime.InferenceSession(MODEL, options, providers=["CPUExecutionProvider"])
