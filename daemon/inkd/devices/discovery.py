"""Finds the USB receivers that are plugged in."""

import logging
import re
from pathlib import Path

from inkd.devices.drivers import DRIVERS
from inkd.devices.spec import DeviceSpec
from inkd.devices.transports.libusb import USB_NODES

log = logging.getLogger(__name__)

_USB_DEVICES = Path("/sys/bus/usb/devices")
_PEN_INTERFACE = re.compile(r".*:\d+\.0")


def find_receivers(usb_devices: Path = _USB_DEVICES) -> list[DeviceSpec]:
    """Each receiver once: by its hidraw node if it has one, else by its USB node.

    Only sysfs is read, so this needs neither libusb nor any permission.
    """
    protocols = {ids: protocol for protocol, driver in DRIVERS.items() for ids in driver.usb_ids}
    found = []
    for device in sorted(vendor.parent for vendor in usb_devices.glob("*/idVendor")):
        try:
            protocol = protocols.get((_number(device / "idVendor", 16), _number(device / "idProduct", 16)))
            if protocol:
                found.append(DeviceSpec(protocol, _node(device)))
        except OSError as error:
            log.debug("%s went away while it was looked at: %s", device, error)
    return found


def _node(device: Path) -> Path:
    for hidraw in device.glob("*:*/*/hidraw/hidraw*"):
        if _PEN_INTERFACE.fullmatch(hidraw.parents[2].name):
            return Path("/dev", hidraw.name)
    return USB_NODES / f"{_number(device / 'busnum'):03}" / f"{_number(device / 'devnum'):03}"


def _number(attribute: Path, base: int = 10) -> int:
    return int(attribute.read_text(encoding="ascii"), base)
