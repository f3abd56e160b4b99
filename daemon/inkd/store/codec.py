"""Strokes as few bytes. docs/storage.md describes the format."""

import zlib
from collections.abc import Sequence
from typing import Any

import msgpack
import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats, Stroke

Integers = NDArray[np.int64]

# For each channel: the decimals of the finest grid that is kept exactly, and those kept of other values.
_DECIMALS = {"x": (4, 3), "y": (4, 3), "t": (3, 1), "pressure": (4, 3)}
# How far floating-point arithmetic, such as 17 * 0.0375, may leave a value from its grid.
_ROUNDING_NOISE = 3e-8


def encode(strokes: Sequence[Stroke]) -> bytes:
    shapes = [len(s) << 2 | (s.t is not None) << 1 | (s.pressure is not None) for s in strokes]
    channels = [
        _encode_channel([values for s in strokes if (values := getattr(s, name)) is not None], *decimals)
        for name, decimals in _DECIMALS.items()
    ]
    return bytes(msgpack.packb([_pack(np.array(shapes, np.int64)), *channels]))


def decode(blob: bytes) -> list[Stroke]:
    """Raises ValueError if the bytes are damaged."""
    try:
        shapes, *channels = msgpack.unpackb(blob)
        x, y, t, pressure = (
            _decode_channel(channel, exact)
            for channel, (exact, _) in zip(channels, _DECIMALS.values(), strict=True)
        )
        shapes = _unpack(shapes).tolist()
    except (zlib.error, TypeError, IndexError, OverflowError) as error:
        raise ValueError(error) from error
    strokes = []
    at = at_t = at_pressure = 0
    for shape in shapes:
        points, times, pressures = shape >> 2, None, None
        if shape & 2:
            times, at_t = t[at_t : at_t + points], at_t + points
        if shape & 1:
            pressures, at_pressure = pressure[at_pressure : at_pressure + points], at_pressure + points
        strokes.append(Stroke(x[at : at + points], y[at : at + points], times, pressures))
        at += points
    if (len(x), len(y), len(t), len(pressure)) != (at, at, at_t, at_pressure) or min(shapes, default=4) < 4:
        raise ValueError("the strokes and their points do not agree")
    return strokes


def first_point(blob: bytes) -> complex:
    """As x + iy, to within rounding noise. Nothing is decompressed."""
    _, x, y, *_ = msgpack.unpackb(blob)
    return complex(x[0] / 10 ** _DECIMALS["x"][0], y[0] / 10 ** _DECIMALS["y"][0])


def checksum(page: int, first: int, count: int, blob: bytes) -> int:
    """Of a row of ink. It covers the row's place too, so a row found loose can be put back."""
    return zlib.crc32(blob, zlib.crc32(f"{page} {first} {count}".encode()))


def _encode_channel(parts: list[Floats], exact: int, coarse: int) -> list[Any] | None:
    if not parts:
        return None
    values, lengths = np.concatenate(parts), [len(part) for part in parts]
    ticks = np.rint(values * 10**exact).astype(np.int64)
    near = np.abs(ticks / 10**exact - values) <= _ROUNDING_NOISE
    on_grid = np.repeat(np.logical_and.reduceat(near, np.cumsum([0, *lengths[:-1]])), lengths)
    ticks = np.where(on_grid, ticks, np.rint(values * 10**coarse).astype(np.int64) * 10 ** (exact - coarse))
    ulps = np.where(on_grid, values.view(np.int64) - (ticks / 10**exact).view(np.int64), 0)

    origin = int(ticks[0])
    step = int(np.gcd.reduce(ticks - origin)) or 1
    velocity = np.diff((ticks - origin) // step, prepend=0)
    acceleration = np.diff(velocity, prepend=0)
    order, differences = (2, acceleration) if _bits(acceleration) < _bits(velocity) else (1, velocity)
    return [origin, step, order, _pack(differences), _pack(ulps) if ulps.any() else None]


def _decode_channel(channel: list[Any] | None, exact: int) -> Floats:
    if channel is None:
        return np.empty(0)
    origin, step, order, differences, ulps = channel
    if order not in (1, 2):
        raise ValueError("the order of differences is unknown")
    if type(origin) is not int or type(step) is not int:
        raise ValueError("the origin and the step must be whole numbers")
    steps = _unpack(differences)
    for _ in range(order):
        steps = np.cumsum(steps)
    values: Floats = (steps * step + origin) / 10**exact
    if ulps is not None:
        values = (values.view(np.int64) + _unpack(ulps)).view(np.float64)
    values.flags.writeable = False
    return values


def _bits(numbers: Integers) -> float:
    return float(np.log2(np.abs(numbers.astype(np.float64)) + 1).sum())


def _pack(numbers: Integers) -> bytes:
    """Zigzag, then all low bytes, all second bytes and so on: the upper planes are nearly all zero."""
    zigzag = ((numbers << 1) ^ (numbers >> 63)).astype("<u8")
    width = max(1, (int(zigzag.max(initial=0)).bit_length() + 7) // 8)
    planes = zigzag.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes()
    # Ink rarely repeats itself, so looking for runs alone is both faster and smaller.
    deflate = zlib.compressobj(strategy=zlib.Z_RLE)
    return deflate.compress(bytes([width]) + planes) + deflate.flush()


def _unpack(packed: bytes) -> Integers:
    data = zlib.decompress(packed)
    planes = np.frombuffer(data, np.uint8, offset=1).reshape(data[0], -1)
    widened = np.zeros((planes.shape[1], 8), np.uint8)
    widened[:, : len(planes)] = planes.T
    zigzag = widened.view("<u8").ravel()
    numbers: Integers = (zigzag >> 1).astype(np.int64) ^ -(zigzag & 1).astype(np.int64)
    return numbers
