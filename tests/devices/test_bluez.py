"""A mock BlueZ on a private bus, with socket pairs for pens."""

import socket
import subprocess
from collections import deque
from contextlib import contextmanager

import pytest
from jeepney import DBusAddress, HeaderFields, MatchRule, message_bus, new_method_call, new_method_return
from jeepney.io.blocking import open_dbus_connection

from inkd.devices import discovery, hotplug
from inkd.devices.simulate import su1b_messages
from tests.support.needs import program
from tests.support.pens import capturing, line

CONFIG = """<busconfig><listen>{}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""
PEN = "/org/bluez/hci0/dev_00_07_CF_12_34_56"
STROKE = b"".join(su1b_messages([line()], "48.0.12.8"))


@pytest.fixture
def bus(tmp_path, monkeypatch):
    """Gives a context in which the bus runs."""
    address = f"unix:path={tmp_path}/bus"
    (tmp_path / "bus.conf").write_text(CONFIG.format(address))
    command = [program("dbus-daemon"), f"--config-file={tmp_path}/bus.conf", "--print-address"]
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
    monkeypatch.setattr(hotplug, "udev_monitor", lambda: None)
    monkeypatch.setattr(discovery, "SYS", tmp_path)
    monkeypatch.setattr(discovery, "DEV", tmp_path)

    @contextmanager
    def running():
        with subprocess.Popen(command, stdout=subprocess.PIPE) as daemon:
            daemon.stdout.readline()
            try:
                yield
            finally:
                daemon.terminate()

    return running


class BlueZ:
    def __init__(self):
        self.bus = open_dbus_connection("SYSTEM", enable_fds=True)
        self.calls = self.bus.filter(MatchRule(member="RegisterProfile"), queue=deque())
        self.bus.send_and_get_reply(message_bus.RequestName("org.bluez"))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.bus.close()

    def registration(self):
        call = self.bus.recv_until_filtered(self.calls.queue, timeout=20)
        self.bus.send(new_method_return(call))
        self.profile = DBusAddress(
            call.body[0], call.header.fields[HeaderFields.sender], "org.bluez.Profile1"
        )
        return call.body[1:]

    def call(self, *call, bus=None):
        """The name of the error, if any."""
        reply = (bus or self.bus).send_and_get_reply(new_method_call(self.profile, *call), timeout=20)
        return reply.header.fields.get(HeaderFields.error_name)

    def pen(self, device=PEN):
        pen, link = socket.socketpair()
        with link:
            assert self.call("NewConnection", "oha{sv}", (device, link, {})) is None
        return pen


def test_pens_connect_drop_out_in_mid_stroke_and_return(bus):
    with bus(), BlueZ() as bluez, capturing("auto", anoto_service_name="anotostreaming") as (_, notes):
        uuid, options = bluez.registration()
        assert uuid == "00001101-0000-1000-8000-00805f9b34fb"
        assert [options[key][1] for key in ("Name", "Role", "Channel")] == ["anotostreaming", "server", 1]
        with bluez.pen() as pen:
            pen.sendall(STROKE[:-3])
        notes.wait_for_state("closed")
        with bluez.pen() as pen, bluez.pen(PEN[:-2] + "99") as other:
            pen.sendall(STROKE[:-3])
            assert bluez.call("RequestDisconnection", "o", (PEN,)) is None
            assert pen.recv(1) == b""
            other.sendall(STROKE)
    assert notes.writers == ["anoto:00:07:CF:12:34:56"] * 2 + ["anoto:00:07:CF:12:34:99"]
    assert list(map(len, notes.strokes)) == [5] * 3


def test_a_pen_that_calls_again_replaces_its_dead_link(bus):
    with bus(), BlueZ() as bluez, capturing("auto") as (capture, _):
        bluez.registration()
        with bluez.pen() as old, bluez.pen():
            assert old.recv(1) == b""
            assert [device["state"] for device in capture.devices()] == ["connected"]


def test_the_service_outlasts_restarts_of_bluez_and_of_the_bus(bus):
    with capturing("auto") as (_, notes):
        for _ in range(2):
            with bus():
                for _ in range(2):
                    with BlueZ() as bluez:
                        bluez.registration()
                        with bluez.pen() as pen:
                            pen.sendall(STROKE)
    assert len(notes.strokes) == 4


def test_only_bluez_is_obeyed(bus):
    with bus(), BlueZ() as bluez, capturing("auto"), open_dbus_connection("SYSTEM") as stranger:
        bluez.registration()
        assert bluez.call("RequestDisconnection", "o", (PEN,), bus=stranger).endswith("AccessDenied")
        assert bluez.call("NewConnection", "s", ("x",)).endswith("UnknownMethod")
