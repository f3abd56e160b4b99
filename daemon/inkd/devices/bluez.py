"""Offers the Bluetooth serial service that Anoto pens connect to."""

import logging
import os
import threading
from collections.abc import Callable
from pathlib import Path

from jeepney import (
    DBusAddress,
    DBusErrorResponse,
    HeaderFields,
    MatchRule,
    Message,
    MessageType,
    message_bus,
    new_error,
    new_method_call,
    new_method_return,
)
from jeepney.bus import find_system_bus
from jeepney.io.blocking import DBusConnection, open_dbus_connection

from inkd.devices.waiting import Waiter

log = logging.getLogger(__name__)

SERIAL_PORT = "00001101-0000-1000-8000-00805f9b34fb"
_BLUEZ, _BUS = "org.bluez", "org.freedesktop.DBus"
_PROFILE_PATH = "/inkd/anoto"
_CHANNEL = 1  # The one that a pen was seen to call.
# A bus makes its socket a moment before it listens.
_SECOND_TRY_SECONDS = 0.5
_STOP_SECONDS = 2


class SerialProfile:
    """Stays registered through restarts of BlueZ and of the bus, and waits for both if they are absent."""

    def __init__(
        self, name: str, connect: Callable[[str, int], None], disconnect: Callable[[str], None]
    ) -> None:
        """Both callbacks get the pen's Bluetooth address. `connect` also gets a descriptor to own."""
        self._name = name
        self._connect = connect
        self._disconnect = disconnect
        self._bluez = ""
        self._registration: int | None = None
        self._stopping = False
        self._waiter = Waiter()
        self._thread = threading.Thread(target=self._run, name="bluez", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._waiter.wake()
        self._thread.join(_STOP_SECONDS)  # A bus that hangs must not hold up saving.
        if not self._thread.is_alive():
            self._waiter.close()

    def _run(self) -> None:
        try:
            folder = Path(find_system_bus().replace("\0", "")).parent
        except (ValueError, RuntimeError) as error:
            log.warning("Bluetooth pens cannot connect: the system bus has a bad address: %s", error)
            return
        second_try = False
        while not self._stopping:
            self._waiter.watch([folder])
            try:
                with open_dbus_connection("SYSTEM", enable_fds=True) as bus:
                    second_try = False
                    self._waiter.watch([])
                    self._serve(bus)
            except Exception as error:
                log.debug("no system bus, so no Bluetooth pens for now: %r", error)
                second_try = not second_try
                self._waiter.wait(timeout=_SECOND_TRY_SECONDS if second_try else None)

    def _serve(self, bus: DBusConnection) -> None:
        restarts = MatchRule(type="signal", sender=_BUS, member="NameOwnerChanged")
        restarts.add_arg_condition(0, _BLUEZ)
        bus.send(message_bus.AddMatch(restarts))
        self._bluez, self._registration = "", None
        question = _send(bus, message_bus.GetNameOwner(_BLUEZ))
        while not self._stopping:
            try:
                message = bus.receive(timeout=0)
            except TimeoutError:
                self._waiter.wait(bus.sock.fileno())
                continue
            kind = message.header.message_type
            answers = message.header.fields.get(HeaderFields.reply_serial, 0)
            if kind is MessageType.method_call:
                bus.send(self._answer(message))
            elif restarts.matches(message):
                self._register(bus, message.body[2])
            elif answers == question and kind is MessageType.method_return:
                self._register(bus, message.body[0])
            elif answers == question:
                log.info("BlueZ is not running; Bluetooth pens can connect once it is")
            elif answers == self._registration and kind is MessageType.method_return:
                log.info("offering the Bluetooth service %r", self._name)
            elif answers == self._registration:
                log.warning("Bluetooth pens cannot connect: %s", DBusErrorResponse(message))

    def _register(self, bus: DBusConnection, bluez: str) -> None:
        """`bluez` is its name on the bus, which is new with each start and empty while it is away."""
        previous, self._bluez = self._bluez, bluez
        if bluez in ("", previous):
            return
        manager = DBusAddress("/org/bluez", bluez, "org.bluez.ProfileManager1")
        options = {
            "Name": ("s", self._name),
            "Role": ("s", "server"),
            "Channel": ("q", _CHANNEL),
            "RequireAuthentication": ("b", True),
            "RequireAuthorization": ("b", False),  # Nobody is there to ask.
        }
        call = new_method_call(manager, "RegisterProfile", "osa{sv}", (_PROFILE_PATH, SERIAL_PORT, options))
        self._registration = _send(bus, call)

    def _answer(self, call: Message) -> Message:
        fields = call.header.fields
        if fields.get(HeaderFields.sender) != self._bluez:
            return new_error(call, f"{_BUS}.Error.AccessDenied")
        match fields[HeaderFields.member], fields.get(HeaderFields.signature, ""):
            case "NewConnection", "oha{sv}":
                descriptor = call.body[1].to_raw_fd()
                os.set_inheritable(descriptor, False)
                os.set_blocking(descriptor, False)
                self._connect(_address(call.body[0]), descriptor)
            case "RequestDisconnection", "o":
                self._disconnect(_address(call.body[0]))
            case "Release", "":
                pass
            case _:
                return new_error(call, f"{_BUS}.Error.UnknownMethod")
        return new_method_return(call)


def _send(bus: DBusConnection, call: Message) -> int:
    """The serial number that its reply will name."""
    serial: int = next(bus.outgoing_serial)
    bus.send(call, serial=serial)
    return serial


def _address(device: str) -> str:
    """From an object path such as /org/bluez/hci0/dev_00_07_CF_12_34_56."""
    return device.rpartition("/dev_")[2].replace("_", ":")
