import os
import threading

import pytest

from inkd.cli import diagnosis
from inkd.cli.commands import doctor
from inkd.cli.status import print_status
from inkd.devices import discovery
from inkd.devices.doctor import Account
from tests.support.daemon import running_daemon

OUTSIDER = Account("ada", os.geteuid() + 1, [])


def put(path, text="", mode=0o666):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(mode)


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(discovery, "SYS", tmp_path / "sys")
    monkeypatch.setattr(discovery, "DEV", tmp_path / "dev")
    monkeypatch.setattr(doctor, "_account", lambda _: OUTSIDER)
    return tmp_path


def plug(root, driver="usbhid", mode=0o666):
    device = root / "sys/bus/usb/devices/1-2"
    for name, text in {"idVendor": "0e20", "idProduct": "0101", "busnum": "1", "devnum": "7"}.items():
        put(device / name, text)
    (device / "1-2:1.0").mkdir()
    (root / "sys/bus/usb/drivers" / driver).mkdir(parents=True)
    (device / "1-2:1.0/driver").symlink_to(root / "sys/bus/usb/drivers" / driver)
    put(root / "dev/bus/usb/001/007", mode=mode)
    if driver == "usbhid":
        (device / "1-2:1.0/0003:0E20:0101.0001/hidraw/hidraw3").mkdir(parents=True)
        put(root / "dev/hidraw3", mode=mode)


def findings(cli, *arguments):
    problems = cli.json(*arguments, status=2)["problems"]
    return {problem["kind"]: f"{problem['problem']} {problem['fix']}" for problem in problems}


def without_daemon(cli):
    found = findings(cli, "--socket", "nowhere.sock", "doctor")
    assert "is not running" in found.pop("daemon")
    return found


def test_nothing_plugged_in(cli):
    assert list(without_daemon(cli)) == ["absent"]


def test_a_sound_receiver_is_faulted_only_if_a_running_daemon_ignores_it(cli, root):
    plug(root)
    assert without_daemon(cli) == {}
    assert "--device auto" in findings(cli, "doctor")["device"]


def test_the_fix_for_a_closed_node_depends_on_the_rules(cli, root):
    plug(root, mode=0o600)
    assert "make install" in without_daemon(cli)["permission"]
    put(root / "usr/lib/udev/rules.d/70-inkd.rules")
    assert "udevadm trigger" in without_daemon(cli)["permission"]


def test_a_user_outside_the_group_is_told_to_join_it(cli, root, monkeypatch):
    plug(root, mode=0o660)
    monkeypatch.setattr("inkd.devices.doctor._group_name", lambda _: "inkd")
    assert "usermod -aG inkd ada" in without_daemon(cli)["permission"]
    member = OUTSIDER._replace(groups=[(root / "dev/hidraw3").stat().st_gid])
    monkeypatch.setattr(doctor, "_account", lambda _: member)
    assert without_daemon(cli) == {}


@pytest.mark.parametrize(("driver", "fix"), [("pegasus_notetaker", "blacklist pegasus_"), ("usbfs", "fuser")])
def test_a_competing_driver(cli, root, driver, fix):
    plug(root, driver)
    assert fix in without_daemon(cli)["driver"]


def test_a_missing_node(cli, root):
    plug(root)
    (root / "dev/hidraw3").unlink()
    assert "hidraw3: No such file" in without_daemon(cli)["node"]


def test_a_receiver_is_silent_until_the_pen_writes(cli, root):
    os.mkfifo(root / "pen")
    with running_daemon(device=f"pegasus:{root / 'pen'}") as daemon:
        assert "mode button" in findings(cli, "--socket", daemon.socket, "doctor", "--listen", 0.1)["silent"]
        done = threading.Event()

        def hover():
            while not done.wait(0.02):
                (root / "pen").write_bytes(b"\x42\x08\x01".ljust(64, b"\0"))

        (writer := threading.Thread(target=hover)).start()
        try:
            assert cli("--socket", daemon.socket, "doctor", "--listen", 60).out == "No problem found.\n"
        finally:
            done.set()
            writer.join()


def test_status_and_doctor_tell_of_storage_trouble_and_a_low_battery(capsys):
    class Troubled:
        def status(self):
            pen = {"id": "pen", "state": "connected", "battery": "low", "notes": 3, "dropped": 0}
            basics = {
                "version": "1",
                "protocol": 1,
                "kernel": "scalar",
                "pages": 0,
                "strokes": 2,
                "dropped": 0,
            }
            return basics | {
                "devices": [pen],
                "storage_error": "disk full",
                "unsaved": 2,
                "recovery": "Mended.",
            }

    print_status(Troubled(), as_json=False)
    pen, saving, recovery = capsys.readouterr().out.splitlines()[2:]
    assert pen == "pen: connected, battery low, notes 3"
    assert saving.startswith("NOT SAVING: disk full. In memory only: 2 strokes.")
    assert recovery == "Mended."
    assert [p.kind for p in diagnosis.daemon_problems(Troubled().status())] == [
        "storage",
        "storage",
        "battery",
    ]
