"""Finds the pens that are plugged in. Only sysfs is read, so this needs neither udev nor any permission."""

import logging
import re
import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from inkd.devices.drivers import DRIVERS
from inkd.devices.evdev import ABS_X, ABS_Y, BTN_TOOL_PEN

log = logging.getLogger(__name__)

SYS, DEV = Path("/sys"), Path("/dev")

_PEN_INTERFACE = re.compile(r".*:\d+\.0")
_BLUETOOTH_BUS = 5
_WORD_BITS = 8 * struct.calcsize("l")


class Found(NamedTuple):
    protocol: str
    name: str
    """The model, and the serial number if there is one: the same in any port."""
    port: str
    """Tells apart devices of one name."""
    node: Path
    """The one to read."""
    nodes: frozenset[Path]
    """All through which the same pen could be read."""


def find_devices() -> list[Found]:
    """Each device once: a USB receiver by its hidraw node if it has one, else by its USB node."""
    return [
        *_search("bus/usb/devices/*-*", _usb_receiver),
        *_search("class/hidraw/hidraw*", _bluetooth_pen),
        *_search("class/input/event*", _tablet),
    ]


def node_folders() -> list[Path]:
    """Where the nodes of those devices appear."""
    return [DEV, DEV / "input", DEV / "bus/usb", *DEV.glob("bus/usb/*")]


def model_behind(node: Path) -> str:
    """The kernel gives the numbers of hidraw and event nodes to whatever comes next."""
    group = "hidraw" if node.name.startswith("hidraw") else "input"
    return _text(SYS / "class" / group / node.name / "device/modalias")


def _search(pattern: str, identify: Callable[[Path], Found | None]) -> Iterator[Found]:
    for device in sorted(SYS.glob(pattern)):
        try:
            if found := identify(device):
                yield found
        except (OSError, ValueError, KeyError) as error:
            log.debug("%s went away while it was looked at: %r", device, error)


def _usb_receiver(device: Path) -> Found | None:
    ids = _ids(device / "idVendor", device / "idProduct")
    protocol = _usb_protocol(ids)
    if protocol is None:
        return None
    usb = DEV / f"bus/usb/{int(_text(device / 'busnum')):03}/{int(_text(device / 'devnum')):03}"
    hidraws = list(device.glob("*:*/*/hidraw/hidraw*"))
    events = [*device.glob("*:*/input/input*/event*"), *device.glob("*:*/*:*/input/input*/event*")]
    node = next((DEV / each.name for each in hidraws if _PEN_INTERFACE.fullmatch(each.parents[2].name)), usb)
    nodes = {usb, *(DEV / each.name for each in hidraws), *(DEV / "input" / each.name for each in events)}
    return Found(protocol, _name("usb", ids, _text(device / "serial")), device.name, node, frozenset(nodes))


def _bluetooth_pen(hidraw: Path) -> Found | None:
    facts = dict(line.partition("=")[::2] for line in _text(hidraw / "device/uevent").splitlines())
    bus, vendor, product = (int(number, 16) for number in facts["HID_ID"].split(":"))
    for protocol, driver in DRIVERS.items():
        if bus == _BLUETOOTH_BUS and (vendor, product) in driver.hid_ids:
            address, node = facts.get("HID_UNIQ", "").upper(), DEV / hidraw.name
            return Found(protocol, address or "bluetooth", address or hidraw.name, node, frozenset([node]))
    return None


def _tablet(event: Path) -> Found | None:
    """Mice, touchpads, touchscreens, keyboards and a tablet's own buttons have no pen tool."""
    device = event / "device"
    ids = _ids(device / "id/vendor", device / "id/product")
    keys, axes = _bits(device / "capabilities/key"), _bits(device / "capabilities/abs")
    if not keys >> BTN_TOOL_PEN & axes >> ABS_X & axes >> ABS_Y & 1 or _usb_protocol(ids):
        return None
    node = DEV / "input" / event.name
    name, port = _name("tablet", ids, _text(device / "uniq")), _text(device / "phys") or event.name
    return Found("evdev", name, port, node, frozenset([node]))


def _usb_protocol(ids: tuple[int, int]) -> str | None:
    return next((protocol for protocol, driver in DRIVERS.items() if ids in driver.usb_ids), None)


def _name(link: str, ids: tuple[int, int], serial: str) -> str:
    return "-".join([link, f"{ids[0]:04x}", f"{ids[1]:04x}", *re.findall(r"[0-9A-Za-z]+", serial)])


def _ids(vendor: Path, product: Path) -> tuple[int, int]:
    return int(_text(vendor) or "0", 16), int(_text(product) or "0", 16)


def _bits(attribute: Path) -> int:
    words = reversed(_text(attribute).split())
    return sum(int(word, 16) << _WORD_BITS * place for place, word in enumerate(words))


def _text(attribute: Path) -> str:
    try:
        return attribute.read_text(encoding="ascii", errors="replace").strip()
    except OSError:
        return ""
