"""The Debian package on a real kernel, with a virtual receiver. Only `make test-vm` collects this file.

The tests share one machine and run in the order written.
"""

import json
import shutil
import struct
import subprocess

import pytest

from inkd.demo.handwriting import write_word
from tests.support.needs import ROOT
from tests.vm.machine import Machine, make_disk

pytestmark = pytest.mark.timeout(1800)

UNITS_PER_MM = 50
PEN_UP = "420000000000"
SET_XY_MODE = "80b50201"
ERASE = "b0"
FIND_FILES = "find /etc /run /usr -name 'inkd*' ! -type d"
AS_OWNER = "setpriv --reuid=owner --regid=owner --init-groups env HOME=/home/owner"


def word(text, seed=0, y=40):
    """Strokes as the receiver's whole numbers, with no point twice in a row. x is on both sides of 0."""
    strokes = []
    for stroke in write_word(text, seed=seed, at=(-8, y)):
        x, y = ((axis * UNITS_PER_MM).round().astype(int).tolist() for axis in (stroke.x, stroke.y))
        strokes.append(list(dict.fromkeys(zip(x, y, strict=True))))
    return strokes


def reports(strokes):
    packets = [[struct.pack("<BBhh", 0x42, 1, *point).hex() for point in stroke] for stroke in strokes]
    return [packet for stroke in packets for packet in (*stroke, PEN_UP)]


def note_memory(strokes):
    body = b"".join(struct.pack("<hh", *point) for stroke in strokes for point in (*stroke, (0, -0x8000)))
    return (14 + len(body)).to_bytes(3, "little") + b"\x3f\x01\x01" + bytes(8) + body + bytes(14)


def stored(machine, announcements):
    """The announced strokes, back in the receiver's units."""
    pages = {page: machine.call("page.get", page=page) for page in {each["page"] for each in announcements}}
    return [
        [(round(x * UNITS_PER_MM), round(y * UNITS_PER_MM)) for x, y in zip(ink["x"], ink["y"], strict=True)]
        for ink in (pages[each["page"]]["strokes"][each["id"]] for each in announcements)
    ]


def connected(machine):
    machine.wait_until("inkd-cli --json status | grep -q '\"connected\"'")
    return [each for each in machine.call("status")["devices"] if each["state"] == "connected"]


def plug(machine, style, memory=b""):
    """The receiver's entry in `status`, once inkd has set its mode."""
    machine.heard["command"].clear()
    machine.ask("plug", style, memory.hex())
    while SET_XY_MODE not in machine.heard["command"]:
        machine.hear("command", len(machine.heard["command"]) + 1)
    (device,) = connected(machine)
    return device


def kernel_node(machine):
    """Where the kernel's own driver reports the receiver's pen."""
    event = machine.wait_until("ls -d /sys/bus/usb/drivers/pegasus_notetaker/*/input/input*/event*")
    return f"/dev/input/{event.rpartition('/')[2]}"


def written(machine, strokes):
    machine.heard["stroke"].clear()
    machine.ask("write", reports(strokes))
    return stored(machine, machine.hear("stroke", len(strokes)))


def service(machine, name):
    return machine.shell(f"systemctl show --value --property={name} inkd.service")


def start_with(machine, devices):
    machine.shell(f"echo 'devices = {json.dumps(devices)}' >/etc/inkd/inkd.toml; systemctl restart inkd")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vm")
    cargo = folder / "cargo"
    shutil.copytree(ROOT / "packaging", cargo / "packaging")
    subprocess.run([ROOT / "packaging/deb", cargo / "inkd.deb"], check=True)
    subprocess.run(["make", "-C", ROOT, "install", f"DESTDIR={cargo}/tree"], check=True)
    # The guest has no network and no compiler, so there the build is a copy.
    (cargo / "packaging/need").write_text("#!/bin/sh\n")
    (cargo / "packaging/stage").write_text('#!/bin/sh\ncp -a /opt/test/tree/. "$1"\n')
    disk = make_disk(folder, cargo)
    shutil.rmtree(cargo)
    machine = Machine(disk)
    try:
        machine.boot()
        machine.shell("useradd --create-home owner; SUDO_USER=owner dpkg --install /opt/test/inkd.deb")
        machine.ask("subscribe", "stroke")
        yield machine
    finally:
        machine.cut_power()
        disk.unlink()


@pytest.fixture
def machine(installed):
    yield installed
    installed.ask("unplug")
    # pytest shows this if the test failed.
    print(installed.shell("journalctl --quiet --cursor-file=/run/seen -u inkd -u agent -u bluetooth"))


def test_installing_starts_it_and_the_owner_finds_it(machine):
    assert (service(machine, "ActiveState"), service(machine, "User")) == ("active", "inkd")
    assert json.loads(machine.shell(f"{AS_OWNER} inkd-cli --json status"))["pages"] == 0
    with pytest.raises(AssertionError, match="owner and its group"):
        machine.shell("setpriv --reuid=nobody --regid=nogroup --clear-groups inkd-cli status")
    assert "listening on" in machine.wait_until("journalctl -t inkd _TRANSPORT=journal PRIORITY=6 | grep .")


def test_hot_plugged_ink_arrives_by_hidraw(machine):
    path = plug(machine, "hid")["path"]
    assert path.startswith("/dev/hidraw")
    assert machine.shell(f"stat -c '%G %a' {path}") == "inkd 660"
    assert written(machine, word("hidraw")) == word("hidraw")


def test_a_subscriber_gets_a_hit(machine):
    plug(machine, "hid")
    ink = [{"x": each.x.tolist(), "y": each.y.tolist()} for each in write_word("invoice", seed=1)]
    machine.call("watch.add", name="invoice", ink=ink)
    machine.call("sync")
    machine.ask("subscribe", "hit")
    written(machine, word("summer", y=55))
    written(machine, word("invoice", seed=2, y=70))
    hit = machine.hear("hit")[0]
    assert hit["name"] == "invoice"
    assert hit["box"][1] < 69 < hit["box"][3]
    machine.call("watch.remove", watch="invoice")


def test_docking_downloads_a_note_once(machine):
    note = word("stored", y=85)
    before = machine.call("status")["strokes"]
    machine.heard["stroke"].clear()
    for _ in range(2):
        plug(machine, "hid", note_memory(note))
        while machine.heard["command"].count("b6") < 2:
            machine.hear("command", len(machine.heard["command"]) + 1)
        assert "b70002" in machine.heard["command"]
        assert stored(machine, machine.hear("stroke", len(note))) == note
        machine.ask("unplug")
        machine.call("sync")
        assert ERASE not in machine.heard["command"]
        assert machine.call("status")["strokes"] == before + len(note)


def test_pyusb_takes_the_receiver_from_the_kernel_and_sees_the_same_points(machine):
    ink = word("kernel", y=100)
    machine.shell("systemctl stop inkd.service; modprobe pegasus_notetaker")
    machine.ask("plug", "plain")
    machine.ask("watch_evdev", kernel_node(machine))
    machine.ask("write", reports(ink))
    by_kernel = machine.hear("touch", sum(map(len, ink)))

    assert service(machine, "ActiveState") == "inactive"
    machine.ask("subscribe", "stroke")  # The socket starts the service.
    (device,) = connected(machine)
    assert device["path"].startswith("/dev/bus/usb/")
    assert [list(point) for stroke in written(machine, ink) for point in stroke] == by_kernel


def test_hot_plugged_ink_arrives_by_pyusb(machine):
    assert plug(machine, "plain")["path"].startswith("/dev/bus/usb/")
    assert written(machine, word("libusb", y=115)) == word("libusb", y=115)


def test_announced_strokes_outlive_a_power_cut_and_it_starts_at_boot(machine):
    machine.shell("modprobe -r pegasus_notetaker")
    plug(machine, "hid")
    ink = [stroke for line in range(15) for stroke in word("power", seed=line, y=130 + 10 * line)]
    machine.heard["stroke"].clear()
    machine.ask("write", reports(ink))
    machine.hear("stroke", 20)
    machine.cut_power()
    announced = machine.heard["stroke"]
    assert len(announced) < len(ink), "the pen must still be writing"

    machine.boot()
    assert service(machine, "ActiveState") == "active"  # Before any client could start it.
    assert stored(machine, announced) == ink[: len(announced)]
    machine.shell("inkd-cli check")


def test_the_watchdog_spares_a_healthy_daemon_and_replaces_a_frozen_one(machine):
    fed, pid = service(machine, "WatchdogTimestampMonotonic"), service(machine, "MainPID")
    machine.wait_until(f"test $(systemctl show --value -p WatchdogTimestampMonotonic inkd) -gt {fed}")
    machine.shell(f"kill -STOP {pid}; sleep 45")
    machine.wait_until("journalctl -u inkd | grep -q 'Watchdog timeout'")
    machine.wait_until("systemctl is-active inkd")
    assert service(machine, "MainPID") != pid


def test_the_sandbox_lets_in_serial_ports_and_tablets(machine):
    machine.shell("systemctl stop inkd.service; modprobe pegasus_notetaker")
    machine.ask("plug", "plain")
    tablet = f"evdev:{kernel_node(machine)}"
    # A second controller, for the kernel's own serial gadget.
    machine.shell("modprobe g_serial")
    machine.wait_until("test -e /dev/ttyACM0 && udevadm settle")
    start_with(machine, [tablet, "neo:/dev/ttyACM0"])
    assert {each["id"] for each in connected(machine)} == {tablet, "neo:/dev/ttyACM0"}


def test_the_sandbox_lets_it_register_with_bluez(machine):
    machine.shell("systemctl start bluetooth")
    start_with(machine, ["auto"])
    this_run = f"_SYSTEMD_INVOCATION_ID={service(machine, 'InvocationID')}"
    machine.wait_until(f"journalctl {this_run} | grep 'offering the Bluetooth service'")


def test_a_bad_config_is_explained_in_the_journal_and_to_clients(machine):
    with pytest.raises(AssertionError, match="failed"):
        start_with(machine, ["wand"])
    assert "inkd.toml, line 1: devices" in machine.shell("journalctl -t inkd -p err")
    assert "inkd.toml, line 1: devices" in machine.shell("! inkd-cli status")


def test_purging_keeps_the_notes(machine):
    machine.shell("dpkg --purge inkd; test -s /var/lib/inkd/inkd.db")
    assert service(machine, "ActiveState") == "inactive"
    assert machine.shell(FIND_FILES) == ""


def test_make_install_takes_over_the_notes_and_uninstall_keeps_them(machine):
    machine.shell("modprobe -r g_serial pegasus_notetaker; mkdir -p /etc/inkd")
    machine.shell("echo '# mine' >/etc/inkd/inkd.toml; /opt/test/packaging/install add")
    assert plug(machine, "hid")["path"].startswith("/dev/hidraw")
    assert machine.call("status")["strokes"] > 0
    machine.shell("/opt/test/packaging/install remove; test -s /var/lib/inkd/inkd.db")
    assert service(machine, "ActiveState") == "inactive"
    assert machine.shell(f"{FIND_FILES}; cat /etc/inkd/inkd.toml") == "/etc/inkd/inkd.toml\n# mine"
