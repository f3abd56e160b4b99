"""Finds the two distances in a PC Notes Taker's packets, from taps on known marks.

A field v that is a distance to a sensor at (a, b) obeys, at every mark (x, y),

    x² + y² = (scale v + delay)² + 2ax + 2by + constant

which is linear in v², v, x and y. So every way to read a field costs one small least-squares fit, and
counters and checksums fail it. Of the fields that pass, the pair that places the pen best is taken.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations
from math import hypot, inf

import numpy as np

from inkd.devices.errors import DeviceError
from inkd.devices.pcnt_geometry import Calibration, Field, Packets, Sensor, triangulate
from inkd.devices.pcnt_packets import BITS, LONG, SHORT, packets
from inkd.devices.pcnt_sheet import CHECKED, MARKS
from inkd.ink.stroke import Floats

LARGEST_ERROR_MM = 1.0
FEWEST_PACKETS = 10

_MOST_PACKETS = 50
_NARROWEST_BITS = 8
# Generous, so that a careless tap is reported as such and not as an unknown layout.
_PLAUSIBLE_MM = 4.0
_CLOSEST_SENSORS_MM = 15.0
_SHORTLIST = 150
# A lost echo counts as a miss of this size, however far off it lands.
_STRAY_MM = 5.0
# Where people write on A4 or Letter, as the corners and the middle of the top.
_PAPER = np.array([5 + 15j, 105 + 15j, 210 + 15j, 5 + 295j, 210 + 295j])

_Taps = dict[complex, Packets]


class CalibrationRefused(DeviceError):
    """The taps do not prove a calibration good to a millimetre."""


def calibrate(streams: Sequence[bytes]) -> Calibration:
    """`streams` holds the receiver's bytes while the pen was on each of `MARKS`."""
    if len(streams) != len(MARKS):
        raise CalibrationRefused(f"the sheet has {len(MARKS)} marks, but there are {len(streams)} taps")
    for number, stream in enumerate(streams, start=1):
        if len(packets(stream)) < FEWEST_PACKETS:
            raise CalibrationRefused(f"the tap on mark {number} has fewer than {FEWEST_PACKETS} packets")
    try:
        return _calibrate(streams, SHORT)
    except CalibrationRefused as refusal:
        # A distance may be in the two bytes that only some packets have.
        if not all(packets(stream, LONG) for stream in streams):
            raise
        try:
            return _calibrate(streams, LONG)
        except CalibrationRefused:
            raise refusal from None


def _calibrate(streams: Sequence[bytes], size: int) -> Calibration:
    taps = {mark: _middle(packets(stream, size)) for mark, stream in zip(MARKS, streams, strict=True)}
    fitted = {mark: tap for mark, tap in taps.items() if mark not in CHECKED}
    left, right = _best_pair(_plausible_sensors(fitted, size), fitted)
    misses = {mark: _miss(left, right, mark, tap) for mark, tap in taps.items()}
    error = max(misses[mark] for mark in CHECKED)
    if error > LARGEST_ERROR_MM:
        worst = max(misses, key=misses.__getitem__)
        raise CalibrationRefused(
            f"the marks kept for checking are missed by up to {error:.2f} mm, and the limit is "
            f"{LARGEST_ERROR_MM:g} mm; the worst tap was on mark {MARKS.index(worst) + 1}"
        )
    return Calibration(left, right, error)


def _middle(tap: list[bytes]) -> Packets:
    """A pen slips as it lands and as it lifts."""
    margin = max(len(tap) // 8, (len(tap) - _MOST_PACKETS) // 2)
    return np.array([list(packet) for packet in tap[margin : len(tap) - margin]], np.int64)


def _fields(size: int) -> Iterator[Field]:
    """Any two bytes, or three neighbours in either order, with any bits cut off each end."""
    triples = [(first, first + 1, first + 2) for first in range(size - 2)]
    for offsets in [*permutations(range(size), 2), *triples, *(triple[::-1] for triple in triples)]:
        for shift in range(BITS):
            for spare in range(BITS):
                if (width := BITS * len(offsets) - shift - spare) >= _NARROWEST_BITS:
                    yield Field(offsets, shift, width)


def _plausible_sensors(taps: _Taps, size: int) -> list[Sensor]:
    """The fields that behave like a distance, best first."""
    fields, marks = list(_fields(size)), np.array(list(taps))
    everything, ends = np.concatenate(list(taps.values())), np.cumsum([len(tap) for tap in taps.values()])
    readings = np.array([field.read(everything) for field in fields])
    values = np.stack([_midmean(tap) for tap in np.split(readings, ends[:-1], axis=1)], axis=1)
    centre, spread = values.mean(axis=1), values.std(axis=1) + 1e-9
    v = (values - centre[:, None]) / spread[:, None]
    terms = np.stack(np.broadcast_arrays(v**2, v, 2 * marks.real, 2 * marks.imag, 1.0), axis=2)
    squares, radii = np.abs(marks) ** 2, np.ones_like(v)
    for _ in range(2):  # The second pass weighs errors in distance, not in its square.
        solution = (np.linalg.pinv(terms / radii[..., None]) @ (squares / radii)[..., None])[..., 0]
        radii = np.maximum(np.abs(marks - (solution[:, 2] + 1j * solution[:, 3])[:, None]), 1)
    errors = np.sqrt(np.mean((((terms @ solution[..., None])[..., 0] - squares) / (2 * radii)) ** 2, axis=1))

    sensors = []
    for index in np.argsort(errors)[: np.count_nonzero(errors < _PLAUSIBLE_MM)]:
        quadratic, linear, x, y, constant = solution[index].tolist()
        if quadratic > 0:
            step = float(np.copysign(quadratic**0.5, linear))
            middle, scale = linear / (2 * step), step / float(spread[index])
            delay = middle - scale * float(centre[index])
            sensors.append(Sensor(fields[index], x, y, scale, delay, middle**2 - constant - x**2 - y**2))
    return sensors


def _midmean(rows: Packets) -> Floats:
    """The mean of each row's middle half: deaf to strays, and finer than a median."""
    quarter = rows.shape[1] // 4
    means: Floats = np.sort(rows)[:, quarter : rows.shape[1] - quarter].mean(axis=1)
    return means


def _best_pair(sensors: list[Sensor], taps: _Taps) -> tuple[Sensor, Sensor]:
    everything = np.concatenate(list(taps.values()))
    marks = np.repeat(list(taps), [len(tap) for tap in taps.values()])

    def ordered(a: Sensor, b: Sensor) -> tuple[Sensor, Sensor]:
        origin = complex(a.x, a.y)
        return (a, b) if ((marks.mean() - origin) / (complex(b.x, b.y) - origin)).imag > 0 else (b, a)

    def partner(fixed: Sensor) -> Sensor:
        def rank(sensor: Sensor) -> tuple[float, bool, int]:
            # Packet by packet, so that low bits count: left out they add steps, and foreign ones noise.
            misses = np.fmin(np.abs(triangulate(*ordered(fixed, sensor), everything) - marks), _STRAY_MM)
            # A high bit that no mark changes belongs to the field only if the paper's edges need it.
            return round(float(np.mean(misses**2)), 6), not _spans_paper(sensor), sensor.field.width

        others = [s for s in sensors if hypot(s.x - fixed.x, s.y - fixed.y) > _CLOSEST_SENSORS_MM]
        if not others:
            raise _no_distances("only one field of the packets follows")
        return min(others[:_SHORTLIST], key=rank)

    if not sensors:
        raise _no_distances("no field of the packets follows")
    first = partner(partner(sensors[0]))
    return ordered(first, partner(first))


def _no_distances(finding: str) -> CalibrationRefused:
    return CalibrationRefused(
        f"{finding} the pen's distance from a sensor; either a mark was tapped out of turn, "
        "or this receiver packs its readings in a way that inkd does not try"
    )


def _spans_paper(sensor: Sensor) -> bool:
    needed = np.abs(_PAPER - complex(sensor.x, sensor.y))
    nearest, furthest = sorted([sensor.delay, sensor.delay + sensor.scale * 2**sensor.field.width])
    return bool(nearest <= needed.min() and needed.max() <= furthest)


def _miss(left: Sensor, right: Sensor, mark: complex, tap: Packets) -> float:
    places = triangulate(left, right, tap)
    places = places[np.isfinite(places)]
    if 2 * len(places) < len(tap):
        return inf
    return abs(complex(np.median(places.real), np.median(places.imag)) - mark)
