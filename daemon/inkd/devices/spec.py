"""The argument of `--device`."""

from dataclasses import dataclass
from pathlib import Path

from inkd.devices.drivers import DRIVERS
from inkd.devices.errors import DeviceError

AUTO, NONE, REPLAY = "auto", "none", "replay"


@dataclass(frozen=True)
class DeviceSpec:
    kind: str
    """`auto`, `none`, `replay` or a protocol."""
    path: Path | None = None

    def __str__(self) -> str:
        return self.kind if self.path is None else f"{self.kind}:{self.path}"


def parse_spec(text: str) -> DeviceSpec:
    if text in (AUTO, NONE):
        return DeviceSpec(text)
    kind, _, path = text.partition(":")
    if kind != REPLAY and kind not in DRIVERS:
        forms = ", ".join(f"{protocol}:PATH" for protocol in DRIVERS)
        raise DeviceError(f"unknown device {text!r}: use auto, none, {forms} or replay:FILE")
    if not path or "\0" in path:
        raise DeviceError(f"device {text!r} needs a path, as in {kind}:PATH")
    try:
        # No shell expands a tilde that follows a colon.
        return DeviceSpec(kind, Path(path).expanduser())
    except RuntimeError:
        raise DeviceError(f"device {text!r} names an unknown home directory") from None
