"""USB receivers, played by a socket pair, a stand-in for pyusb's device and a copy of sysfs's layout."""

import errno
import queue
import socket
import threading

import pytest
import usb.core
import usb.util

from inkd.devices import DeviceError
from inkd.devices.pegasus import SET_XY_MODE
from inkd.devices.pegasus_memory import ASK_VERSION
from inkd.devices.simulate import pegasus_reports
from inkd.devices.transports.streams import Hidraw
from tests.support.livescribe import Livescribe, notebook, stf
from tests.support.pens import Notes, capturing, line, shapes

VERSION = bytes.fromhex("80 A9 28 01 51 01 09 7D 1C 0E 02").ljust(64, b"\0")
USB_SPEC = "pegasus:/dev/bus/usb/999/007"


@pytest.fixture
def hidraw(monkeypatch):
    receiver, node = socket.socketpair(type=socket.SOCK_SEQPACKET)
    monkeypatch.setattr("inkd.devices.receiver.open_transport", lambda *_: Hidraw("pegasus", node.detach()))
    receiver.settimeout(20)
    with receiver:
        yield receiver


class UsbDevice:
    idVendor, idProduct = 0x0E20, 0x0101

    def __init__(self):
        self.kernel_driver = True
        self.reports, self.commands = queue.Queue(), queue.Queue()

    def is_kernel_driver_active(self, interface):
        return self.kernel_driver

    def detach_kernel_driver(self, interface):
        self.kernel_driver = False

    def attach_kernel_driver(self, interface):
        self.kernel_driver = True

    def ctrl_transfer(self, *request):
        self.commands.put(request)

    def read(self, endpoint, size, timeout):
        if (report := self.reports.get()) is None:
            raise usb.core.USBError("No such device", errno=errno.ENODEV)
        return report


@pytest.fixture
def device(monkeypatch):
    device = UsbDevice()
    monkeypatch.setattr(usb.core, "find", lambda **_: device)
    monkeypatch.setattr(usb.util, "claim_interface", lambda *_: None)
    monkeypatch.setattr(usb.util, "release_interface", lambda *_: device.reports.put(None))
    monkeypatch.setattr(usb.util, "dispose_resources", lambda *_: None)
    return device


def test_hidraw_start_up_and_mode_button(hidraw):
    with capturing("pegasus:hidraw") as (capture, _):
        assert hidraw.recv(64) == b"\0" + ASK_VERSION
        for report in (VERSION, b"\x80\xb5".ljust(64, b"\0")):
            hidraw.send(report)
            assert hidraw.recv(64) == b"\0" + SET_XY_MODE
        assert capture.devices()[0]["firmware"] == 337


def test_overflow_is_counted_and_joins_no_strokes(hidraw):
    stuck, go_on = threading.Event(), threading.Event()

    class Stuck(Notes):
        def point(self, *_):
            stuck.set()
            go_on.wait(20)

    first, second = list(pegasus_reports([line(points=10)])), list(pegasus_reports([line(x=13)]))
    with capturing("pegasus:hidraw", notes=Stuck(), ring_size=4) as (capture, notes):
        for report in first[:2]:
            hidraw.send(report)
        assert stuck.wait(20)
        for report in first[2:]:
            hidraw.send(report)
        capture._readers()[0].catch_up()
        go_on.set()
        capture.drain()
        for report in second:
            hidraw.send(report)
            capture.drain()
        assert capture.dropped == notes.changes[-1]["dropped"] == 5
        assert shapes(notes.strokes) == shapes([line(points=6), line(x=13)])


def test_pyusb_start_up_ink_and_unplugging(device):
    with capturing(USB_SPEC) as (_, notes):
        assert device.commands.get(timeout=20) == (0x40, 0x09, 0, 0, ASK_VERSION)
        assert not device.kernel_driver
        device.reports.put(VERSION)
        assert device.commands.get(timeout=20)[-1] == SET_XY_MODE
        for report in [*list(pegasus_reports([line()]))[:-1], None]:
            device.reports.put(report)
        notes.wait_for_state("closed")
        assert shapes(notes.strokes) == shapes([line()])


def test_pyusb_gives_the_interface_back(device):
    with capturing(USB_SPEC):
        assert not device.kernel_driver
    assert device.kernel_driver


def test_a_stalled_command_does_not_stop_the_ink(device):
    def stall(*_):
        raise usb.core.USBError("Pipe error", errno=errno.EPIPE)

    device.ctrl_transfer = stall
    with capturing(USB_SPEC) as (_, notes):
        for report in pegasus_reports([line()]):
            device.reports.put(report)
        notes.wait_for(lambda: notes.strokes)
        assert shapes(notes.strokes) == shapes([line()])


def test_a_docked_livescribe_pen_until_it_is_unplugged(device):
    pen, settings = Livescribe({"a": notebook({"data/1.2.3.4/AYE/0.stf": stf([(80, 160)])})}), []

    def write(endpoint, request):
        assert endpoint == 0x03
        for reply in pen.answer(request):
            device.reports.put(reply)

    device.idVendor, device.idProduct, device.write = 0x1CFB, 0x1020, write
    device.set_interface_altsetting = lambda *setting: settings.append(setting)
    with capturing("livescribe:/dev/bus/usb/999/007") as (_, notes):
        notes.wait_for(lambda: notes.docks)
        memory = notes.docks[0].memory
        assert [shapes(note.strokes) for note in memory.download(pytest.fail)] == [[[(3, 6)]]]
        assert settings == [(1, 0), (1, 1)]
        device.write = lambda *_: device.reports.put(None)
        with pytest.raises(DeviceError, match="unplugged"):
            list(memory.download(pytest.fail))


def test_pyusb_leaves_other_devices_alone(device):
    device.idVendor = 0x046D
    with capturing(USB_SPEC) as (capture, _):
        assert capture.devices()[0]["error"] == "it is not a pegasus receiver"
        assert device.kernel_driver


def test_missing_libusb_is_explained(monkeypatch):
    def find(**_):
        raise usb.core.NoBackendError

    monkeypatch.setattr(usb.core, "find", find)
    with capturing(USB_SPEC) as (capture, _):
        assert "libusb" in capture.devices()[0]["error"]
