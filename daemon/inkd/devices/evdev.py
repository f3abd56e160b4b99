"""Any tablet, from the kernel's `input_event` records.

The kernel sends only what changed, and closes each frame with SYN_REPORT. What the records do not
tell, the scale of each axis, the transport puts in front of them as records of a type that the kernel
does not use. A recording thus carries its own scale.
"""

import re
import struct

from inkd.devices.driver import Driver
from inkd.devices.events import Event, Sample, Signal

RECORD = struct.Struct("llHHi")
EV_SYN, EV_KEY, EV_ABS, EV_SCALE = 0x00, 0x01, 0x03, 0x1E
SYN_REPORT, SYN_DROPPED = 0, 3
ABS_X, ABS_Y, ABS_PRESSURE = 0x00, 0x01, 0x18
BTN_TOOL_PEN, BTN_TOOL_RUBBER, BTN_TOOL_FINGER, BTN_TOOL_MOUSE = 0x140, 0x141, 0x145, 0x146
BTN_TOUCH = 0x14A

_TOOLS_WITHOUT_INK = (BTN_TOOL_RUBBER, BTN_TOOL_FINGER, BTN_TOOL_MOUSE)
_EV_REL, _EV_MSC, _EV_SW, _EV_LED = 0x02, 0x04, 0x05, 0x11
_LAST_CODE = {EV_SYN: SYN_DROPPED, EV_KEY: 0x2FF} | dict.fromkeys(
    (EV_ABS, EV_SCALE, _EV_REL, _EV_MSC, _EV_SW, _EV_LED), 0x3F
)
# Records that cannot be mistaken for a shifted view of their neighbours, which are mostly zeros.
_find_landmark = re.compile(rb"(?=\x03\0[\x00\x01\x18]\0|\x01\0[\x40-\x4c]\x01[\x00\x01]\0\0\0)").search
_TIME_BYTES = struct.calcsize("ll")


def record(kind: int, code: int, value: int, time_ms: int = 0) -> bytes:
    return RECORD.pack(time_ms // 1000, time_ms % 1000 * 1000, kind, code, value)


class EvdevDecoder:
    def __init__(self, units_per_mm: float) -> None:
        self._pending = b""
        self._aligned = True
        self._scales: dict[int, float] = {ABS_X: units_per_mm, ABS_Y: units_per_mm}
        self._axes: dict[int, int] = {}
        self._keys: dict[int, int] = {}
        self._changed = False
        self._inking = False

    def feed(self, data: bytes) -> list[Event]:
        data = self._pending + data
        events: list[Event] = []
        at = 0
        while at + RECORD.size <= len(data):
            if not self._aligned:
                at = self._realign(data, at)
                if not self._aligned:
                    break
            elif _is_record(data, at):
                events += self._read(*RECORD.unpack_from(data, at))
                at += RECORD.size
            else:
                at, self._aligned = at + 1, False
        self._pending = data[at:]
        return events

    def flush(self) -> list[Event]:
        return []

    def _realign(self, data: bytes, at: int) -> int:
        """The start of two records that share a time, as those of one frame do, or of what to keep."""
        last = len(data) - 2 * RECORD.size
        while (found := _find_landmark(data, at + _TIME_BYTES)) and found.start() - _TIME_BYTES <= last:
            at = found.start() - _TIME_BYTES
            following = at + RECORD.size
            same_second = RECORD.unpack_from(data, at)[0] == RECORD.unpack_from(data, following)[0]
            if same_second and _is_record(data, at) and _is_record(data, following):
                self._aligned = True
                return at
            at += 1
        return max(at, last + 1)

    def _read(self, seconds: int, microseconds: int, kind: int, code: int, value: int) -> list[Event]:
        if kind == EV_ABS and code in (ABS_X, ABS_Y, ABS_PRESSURE):
            self._axes[code], self._changed = value, True
        elif kind == EV_KEY:
            self._keys[code] = value
            if code == BTN_TOOL_PEN and not value:
                self._keys.pop(BTN_TOUCH, None)
                self._axes.pop(ABS_PRESSURE, None)
        elif kind == EV_SCALE and value > 0:
            self._scales[code] = value
        elif kind == EV_SYN and code == SYN_DROPPED:
            # The lift may be among what was lost. Pressure, if there is any, shows that writing goes on.
            self._keys.pop(BTN_TOUCH, None)
            self._axes.pop(ABS_PRESSURE, None)
            return self._end_frame(None)
        elif kind == EV_SYN and code == SYN_REPORT:
            return self._end_frame(seconds * 1000 + microseconds // 1000 or None)
        return []

    def _end_frame(self, time_ms: int | None) -> list[Event]:
        axes, was_inking, changed = self._axes, self._inking, self._changed
        touching = self._keys.get(BTN_TOUCH, axes.get(ABS_PRESSURE, 0)) > 0
        has_ink = not any(self._keys.get(tool) for tool in _TOOLS_WITHOUT_INK)
        self._inking = touching and has_ink and ABS_X in axes and ABS_Y in axes
        self._changed = False
        if not self._inking:
            return [Signal.PEN_UP] if was_inking else []
        if was_inking and not changed:
            return []
        pressure = None
        if ABS_PRESSURE in axes and ABS_PRESSURE in self._scales:
            pressure = min(max(axes[ABS_PRESSURE] / self._scales[ABS_PRESSURE], 0), 1)
        x, y = (axes[axis] / self._scales[axis] for axis in (ABS_X, ABS_Y))
        return [Sample(x, y, pressure, pen_ms=time_ms)]


def _is_record(data: bytes, at: int) -> bool:
    seconds, microseconds, kind, code, _ = RECORD.unpack_from(data, at)
    return bool(0 <= seconds < 1 << 34 and 0 <= microseconds < 10**6 and code <= _LAST_CODE.get(kind, -1))


DRIVER = Driver(decoder=lambda settings: EvdevDecoder(settings.evdev_units_per_mm))
