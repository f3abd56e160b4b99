"""An input event node. It is not grabbed, so a desktop keeps its tablet."""

import contextlib
import fcntl
import os
import struct
from pathlib import Path

from inkd.devices.evdev import ABS_PRESSURE, ABS_X, ABS_Y, EV_ABS, EV_SCALE, record
from inkd.devices.transports.base import Chunk
from inkd.devices.transports.streams import OPEN_FLAGS, Stream

_ABSINFO = struct.Struct("6i")
_EVIOCGABS = 0x80184540


class Tablet(Stream):
    def __init__(self, protocol: str, path: Path) -> None:
        super().__init__(protocol, os.open(path, os.O_RDONLY | OPEN_FLAGS))
        self._scales = self._position = b""
        for axis in (ABS_X, ABS_Y, ABS_PRESSURE):
            with contextlib.suppress(OSError):  # Then the settings give the scale.
                answer = fcntl.ioctl(self._descriptor, _EVIOCGABS + axis, bytes(_ABSINFO.size))
                value, _, maximum, _, _, units_per_mm = _ABSINFO.unpack(answer)
                self._scales += record(EV_SCALE, axis, maximum if axis == ABS_PRESSURE else units_per_mm)
                self._position += record(EV_ABS, axis, value)

    def read(self, timeout: float | None) -> Chunk | None:
        chunk = super().read(timeout)
        if chunk is None:
            return None
        # The scales go with every read, since a recording can begin at any of them.
        position, self._position = self._position, b""
        return chunk._replace(data=self._scales + position + chunk.data)
