"""Devices that come and go. sysfs and /dev are copies of their layout, with FIFOs for nodes."""

import os
import shutil
import socket

import pytest
import pyudev

from inkd.devices import discovery, hotplug
from inkd.devices.discovery import find_devices
from inkd.devices.simulate import su1b_messages
from tests.support.daemon import running_daemon
from tests.support.pens import capturing, line, reports, shapes, unfinished

M210 = "pegasus:usb-0e20-0101"
PEN_KEYS = "1c03 0 0 0 0 0"


class Machine:
    def __init__(self, root):
        self.sys, self.dev = root / "sys", root / "dev"
        self.dev.mkdir()

    def write(self, folder, attributes):
        for name, value in attributes.items():
            (self.sys / folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.sys / folder / name).write_text(f"{value}\n")

    def node(self, name):
        (self.dev / name).parent.mkdir(parents=True, exist_ok=True)
        os.mkfifo(self.dev / name)
        return self.dev / name

    def usb(self, port, number, hidraws=(), vendor="0e20"):
        """`hidraws` pairs interfaces with nodes."""
        facts = {f"{port}:1.{at}/0003:0E20:0101.0001/hidraw/{name}/dev": "" for at, name in hidraws}
        facts |= {"busnum": 1, "devnum": number, "idProduct": "0101", "idVendor": vendor}
        self.write(f"bus/usb/devices/{port}", facts)
        return [self.node(name) for name in (f"bus/usb/001/{number:03}", *dict(hidraws).values())][-1]

    def unplug(self, port, node):
        shutil.rmtree(self.sys / "bus/usb/devices" / port)
        node.unlink()

    def input(self, name, keys, axes="1000003", ids=("056a", "0374")):
        facts = {"capabilities/key": keys, "capabilities/abs": axes}
        self.write(f"class/input/{name}/device", facts | {"id/vendor": ids[0], "id/product": ids[1]})
        return self.node(f"input/{name}")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    def no_libudev():
        raise ImportError("No library named udev")

    machine = Machine(tmp_path)
    monkeypatch.setattr(discovery, "SYS", machine.sys)
    monkeypatch.setattr(discovery, "DEV", machine.dev)
    monkeypatch.setattr(hotplug, "SETTLE_SECONDS", 0.02)
    monkeypatch.setattr(pyudev, "Context", no_libudev)
    return machine


def auto(*others):
    return capturing("auto", *others, anoto_service_name="")


def connected(capture):
    return {device["id"]: device["path"] for device in capture.devices() if device["state"] == "connected"}


def test_a_receiver_is_found_once_by_the_hidraw_node_of_interface_0_or_by_usb(machine):
    assert find_devices() == []
    hidraw = machine.usb("1-1", 4, [(1, "hidraw0"), (0, "hidraw1")])
    machine.usb("1-2", 12, [(1, "hidraw2")])
    machine.usb("1-3", 5, [(0, "hidraw3")], vendor="046d")
    machine.input("event0", PEN_KEYS, ids=("0e20", "0101"))
    assert [found.node for found in find_devices()] == [hidraw, machine.dev / "bus/usb/001/012"]


def test_of_input_devices_only_pens_are_found(machine):
    machine.input("event0", "402000000 3803078f800d001 feffffdfffefffff fffffffffffffffe", "0")  # keyboard
    machine.input("event1", "1f0000 0 0 0 0", "0")  # mouse
    machine.input("event2", "e520 10000 0 0 0 0", "660800011000003")  # touchpad
    machine.input("event3", "400 0 0 0 0 0", "260800000000003")  # touchscreen
    machine.input("event4", "800 f 0 0 0 0", "10000000003")  # a tablet's buttons
    pen = machine.input("event5", PEN_KEYS)
    machine.write("class/hidraw/hidraw0/device", {"uevent": "HID_ID=0005:0000046D:00000002"})
    machine.write("class/hidraw/hidraw1/device", {"uevent": "HID_ID=0005:00001E61:00000002\nHID_UNIQ=0a:0b"})
    assert [(found.protocol, found.name, found.node) for found in find_devices()] == [
        ("adp301", "0A:0B", machine.dev / "hidraw1"),
        ("evdev", "tablet-056a-0374", pen),
    ]


def test_unplugging_in_mid_stroke_keeps_it_and_another_port_keeps_the_id(machine):
    with auto() as (_, notes):
        node = machine.usb("1-1", 4, [(0, "hidraw0")])
        with node.open("wb", buffering=0) as pen:
            pen.write(unfinished(line()))
            machine.unplug("1-1", node)
            notes.wait_for_state("closed")
        machine.usb("1-2", 5, [(0, "hidraw3")]).write_bytes(reports(line(y=30)))
    assert shapes(notes.strokes) == shapes([line(), line(y=30)])
    assert notes.writers == [M210] * 2


def test_twins_keep_their_ids_whichever_returns_first(machine):
    nodes = {"1-1": machine.usb("1-1", 4), "1-2": machine.usb("1-2", 5)}
    with auto() as (capture, notes):
        assert connected(capture) == {M210: str(nodes["1-1"]), f"{M210}-2": str(nodes["1-2"])}
        for port, node in nodes.items():
            machine.unplug(port, node)
        notes.wait_for(lambda: not connected(capture))
        machine.usb("1-2", 6).write_bytes(reports(line()))
        machine.usb("1-1", 7).write_bytes(reports(line()))
        capture.drain()
        assert connected(capture)[f"{M210}-2"].endswith("006")
    assert sorted(notes.writers) == [M210, f"{M210}-2"]


def test_auto_leaves_a_receiver_that_is_named_by_another_of_its_nodes(machine):
    machine.usb("1-1", 4)
    machine.write("bus/usb/devices/1-1/1-1:1.0/input/input7/event2", {"dev": ""})
    spec = f"evdev:{machine.node('input/event2')}"
    with auto(spec) as (capture, _):
        assert list(connected(capture)) == [spec]


def test_an_event_from_udev_is_enough(machine, monkeypatch):
    udev, ours = socket.socketpair()

    class Monitor:
        fileno = ours.fileno

        def poll(self, timeout):
            try:
                return ours.recv(1, socket.MSG_DONTWAIT)
            except BlockingIOError:
                return None

    monkeypatch.setattr(hotplug, "udev_monitor", Monitor)
    monkeypatch.setattr(hotplug, "node_folders", list)
    with udev, ours, auto() as (capture, notes):
        machine.usb("1-1", 4)
        udev.send(b"+")
        notes.wait_for_state("connected")
        assert list(connected(capture)) == [M210]


def test_a_named_fifo_may_come_late_and_be_replaced(tmp_path):
    path = tmp_path / "not/yet/pen"
    with capturing(f"pegasus:{path}") as (capture, notes):
        assert capture.devices()[0]["state"] == "failed"
        path.parent.mkdir(parents=True)
        for y in range(5):
            os.mkfifo(path)
            path.write_bytes(reports(line(y=y)))
            path.unlink()
        notes.wait_for(lambda: len(notes.strokes) == 5 and not connected(capture))
    assert shapes(notes.strokes) == shapes([line(y=y) for y in range(5)])
    assert set(notes.writers) == {f"pegasus:{path}"}


def test_a_named_terminal_resumes(tmp_path):
    with capturing(f"anoto:{tmp_path}/pen") as (capture, notes):
        for _ in range(3):
            pen, port = os.openpty()
            (tmp_path / "pen").symlink_to(os.ttyname(port))
            os.close(port)
            notes.wait_for_state("connected")
            os.write(pen, b"".join(su1b_messages([line()], "48.0.12.8"))[:-3])
            capture.drain()
            (tmp_path / "pen").unlink()
            os.close(pen)
            notes.wait_for_state("closed")
    assert list(map(len, notes.strokes)) == [5] * 3


def test_a_named_node_is_not_reopened_when_its_number_goes_to_a_keyboard(machine):
    machine.write("class/hidraw/hidraw0/device", {"modalias": "hid:b0003g0001v00000E20p00000101"})
    node, later = machine.node("hidraw0"), machine.dev / "later"
    with capturing(f"pegasus:{node}", f"pegasus:{later}") as (capture, notes):
        node.unlink()
        machine.write("class/hidraw/hidraw0/device", {"modalias": "hid:b0003g0001v0000046Dp0000C31C"})
        machine.node("hidraw0")
        machine.node("later")
        notes.wait_for(lambda: f"pegasus:{later}" in connected(capture))
        assert f"pegasus:{node}" not in connected(capture)


def test_a_plain_file_is_not_read_again(tmp_path):
    (tmp_path / "raw").write_bytes(reports(line()))
    with capturing(f"pegasus:{tmp_path}/raw", f"pegasus:{tmp_path}/later") as (capture, notes):
        capture.drain()
        (tmp_path / "raw").touch()
        os.mkfifo(tmp_path / "later")
        notes.wait_for_state("connected")
    assert len(notes.strokes) == 1


def test_the_daemon_goes_on_with_the_same_page(tmp_path):
    path = tmp_path / "pen"
    with running_daemon(device=f"pegasus:{path}") as daemon:
        subscriber = daemon.subscriber("stroke")
        for count in (1, 2):
            os.mkfifo(path)
            with path.open("wb", buffering=0) as pen:
                pen.write(unfinished(line(x=10 * count)))
                path.unlink()
                strokes = subscriber.wait_for("stroke", count)
    assert [(stroke["page"], stroke["id"]) for stroke in strokes] == [(1, 0), (1, 1)]
