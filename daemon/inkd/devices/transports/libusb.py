"""A receiver through pyusb, for when it has no hidraw node."""

import contextlib
import errno
import socket
import threading
from pathlib import Path

import usb.core
import usb.util

from inkd.devices.driver import Driver
from inkd.devices.errors import DeviceError
from inkd.devices.transports.streams import Stream

USB_NODES = Path("/dev/bus/usb")

_VENDOR_OUT, _SET_REPORT = 0x40, 0x09
_FOR_EVER = 0
_RELEASE_ATTEMPTS = 10


class Usb(Stream):
    """pyusb has no descriptor to wait on, so a thread blocks in it and relays reports to a socket."""

    can_wait = False
    takes_commands = True

    def __init__(self, protocol: str, node: Path, driver: Driver) -> None:
        self._pipe = driver.usb_pipe
        self._device = _find(node)
        if (self._device.idVendor, self._device.idProduct) not in driver.usb_ids:
            raise DeviceError(f"it is not a {protocol} receiver")
        self._detached = False
        try:
            if self._device.is_kernel_driver_active(self._pipe.interface):
                self._device.detach_kernel_driver(self._pipe.interface)
                self._detached = True
            usb.util.claim_interface(self._device, self._pipe.interface)
            if self._pipe.alternate:
                for setting in (0, self._pipe.alternate):  # By way of 0, which ends any earlier session.
                    self._device.set_interface_altsetting(self._pipe.interface, setting)
        except OSError:
            self._give_back()
            raise
        ours, relays = socket.socketpair(type=socket.SOCK_SEQPACKET)
        super().__init__(protocol, ours.detach())
        self._failure: Exception = EOFError()
        self._closing = False
        self._relay = threading.Thread(target=self._relay_reports, args=[relays], name="usb", daemon=True)
        self._relay.start()

    def write(self, command: bytes) -> None:
        if self._pipe.endpoint_out is not None:
            self._device.write(self._pipe.endpoint_out, command)
            return
        try:
            self._device.ctrl_transfer(_VENDOR_OUT, _SET_REPORT, 0, self._pipe.interface, command)
        except OSError as error:
            # A clone may stall or ignore a command, and still send ink. An unplug shows in the next read.
            if error.errno not in (errno.EPIPE, errno.ETIMEDOUT):
                raise

    def close(self) -> None:
        self._closing = True
        super().close()
        # Releasing the interface cancels the relay's read; again if the relay was between two reads.
        for _ in range(_RELEASE_ATTEMPTS):
            with contextlib.suppress(OSError):
                usb.util.release_interface(self._device, self._pipe.interface)
            self._relay.join(0.1)
            if not self._relay.is_alive():
                self._give_back()
                return

    def _reached_end(self) -> None:
        raise self._failure

    def _relay_reports(self, relays: socket.socket) -> None:
        with relays:
            try:
                while not self._closing:
                    if report := self._device.read(self._pipe.endpoint_in, self._pipe.packet_size, _FOR_EVER):
                        relays.send(report, socket.MSG_NOSIGNAL)
            except OSError as error:
                self._failure = error

    def _give_back(self) -> None:
        with contextlib.suppress(OSError):  # It may be unplugged.
            if self._detached:
                self._device.attach_kernel_driver(self._pipe.interface)
        usb.util.dispose_resources(self._device)


def _find(node: Path) -> "usb.core.Device":
    bus, address = node.parent.name, node.name
    device = None
    if bus.isdecimal() and address.isdecimal():
        try:
            device = usb.core.find(bus=int(bus), address=int(address))
        except usb.core.NoBackendError:
            raise DeviceError("it needs libusb: install the package libusb-1.0-0") from None
    if device is None:
        raise DeviceError("there is no such USB device")
    return device
