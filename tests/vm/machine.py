"""A virtual machine with real systemd and udev, and agent.py inside it."""

import json
import os
import select
import shutil
import subprocess
import time
from collections import defaultdict
from pathlib import Path

HERE = Path(__file__).parent
ROOT_CACHE = Path(os.environ.get("INKD_VM_ROOT", "/var/tmp/inkd-vm/root"))
PATIENCE = 300

GUEST_FILES = {
    "etc/systemd/system/agent.service": (
        "[Unit]\nAfter=multi-user.target\n[Service]\nExecStart=python3 /opt/test/agent.py\n"
        "StandardOutput=journal\n"
    ),
    "etc/modules-load.d/gadget.conf": "dummy_hcd\nlibcomposite\nusb_f_fs\nbluetooth\n",
    # The tests load it when they want it.
    "etc/modprobe.d/pegasus.conf": "blacklist pegasus_notetaker\n",
    "etc/modprobe.d/dummy.conf": "options dummy_hcd num=2\n",
    "etc/fstab": "/dev/vda / ext4 defaults 0 0\n",
}


def make_disk(folder, cargo):
    """The guest finds what is in the folder `cargo` in /opt/test."""
    if not ROOT_CACHE.exists() or ROOT_CACHE.stat().st_mtime < (HERE / "make-root").stat().st_mtime:
        subprocess.run([HERE / "make-root", ROOT_CACHE], check=True)
        ROOT_CACHE.touch()
    root, disk = folder / "root", folder / "disk.ext4"
    subprocess.run(["cp", "-a", ROOT_CACHE, root], check=True)
    for source in (HERE, cargo):
        shutil.copytree(source, root / "opt/test", symlinks=True, dirs_exist_ok=True)
    for name, text in GUEST_FILES.items():
        (root / name).write_text(text)
    wanted = root / "etc/systemd/system/graphical.target.wants"
    wanted.mkdir(exist_ok=True)
    (wanted / "agent.service").symlink_to("../agent.service")
    subprocess.run(["mke2fs", "-q", "-t", "ext4", "-d", root, disk, "3G"], check=True)
    shutil.rmtree(root)
    return disk


class Machine:
    """`heard` holds what the agent has passed on unasked, by kind."""

    def __init__(self, disk):
        self._disk, self._console = disk, disk.with_name("console.log")

    def boot(self):
        (kernel,), (initrd,) = ROOT_CACHE.glob("boot/vmlinuz-*"), ROOT_CACHE.glob("boot/initrd.img-*")
        command = [
            *("qemu-system-x86_64", "-accel", os.environ.get("INKD_VM_ACCEL", "tcg"), "-cpu", "max"),
            *("-m", "512", "-nic", "none", "-display", "none", "-no-reboot"),
            *("-serial", f"file:{self._console}", "-serial", "stdio"),
            *("-kernel", kernel, "-initrd", initrd, "-append", "root=/dev/vda rw console=ttyS0 quiet"),
            *("-drive", f"file={self._disk},if=virtio,format=raw"),
        ]
        self._qemu = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.heard, self._unread = defaultdict(list), b""
        self.hear("result")

    def cut_power(self):
        """Whatever the guest had not yet sent to its disk is gone; what it had said is still heard."""
        self._qemu.kill()
        self._take(self._qemu.communicate()[0])

    def ask(self, name, *arguments):
        self.heard["result"].clear()
        self._qemu.stdin.write(json.dumps([name, arguments]).encode() + b"\n")
        self._qemu.stdin.flush()
        return self.hear("result")[0]

    def shell(self, command):
        return self.ask("shell", command)

    def wait_until(self, command):
        """The command's output, once it succeeds."""
        tries = f"for try in $(seq 120); do out=$( ({command}) 2>&1) && break; sleep 0.5; done"
        return self.shell(f"{tries}; {command}")

    def call(self, method, /, **parameters):
        return self.ask("call", method, parameters)

    def hear(self, kind, count=1):
        deadline = time.monotonic() + PATIENCE
        while len(self.heard[kind]) < count:
            ready, _, _ = select.select([self._qemu.stdout], [], [], max(0, deadline - time.monotonic()))
            data = ready and os.read(self._qemu.stdout.fileno(), 1 << 16)
            assert data, f"no {kind} number {count}; the console has:\n{self._console.read_text()[-2000:]}"
            self._take(data)
            if self.heard["error"]:
                raise AssertionError(self.heard["error"].pop())
        return self.heard[kind]

    def _take(self, data):
        *lines, self._unread = (self._unread + data).split(b"\n")
        for kind, value in map(json.loads, lines):
            self.heard[kind].append(value)
