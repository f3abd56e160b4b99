"""Looks for what keeps inkd from a plugged-in receiver. It opens no device."""

import grp
import os
import pwd
import stat
from collections.abc import Collection, Iterator
from typing import NamedTuple, Self

from inkd.devices import discovery
from inkd.devices.drivers import DRIVERS

SERVICE_USER = "inkd"

_REAPPLY = "sudo udevadm control --reload && sudo udevadm trigger"
_READ_WRITE = 0o6


class Problem(NamedTuple):
    kind: str
    problem: str
    fix: str


class Account(NamedTuple):
    """Whom the daemon runs as."""

    name: str
    uid: int
    groups: Collection[int]

    @classmethod
    def of(cls, uid: int) -> Self:
        try:
            user = pwd.getpwuid(uid)
        except KeyError:
            return cls(str(uid), uid, os.getgroups())
        # Our own groups are those of this login: one joined since then does not count yet.
        mine = [os.getegid(), *os.getgroups()]
        return cls(
            user.pw_name, uid, mine if uid == os.geteuid() else os.getgrouplist(user.pw_name, user.pw_gid)
        )

    def may_use(self, node: os.stat_result) -> bool:
        shift = 6 if node.st_uid == self.uid else 3 if node.st_gid in self.groups else 0
        return self.uid == 0 or node.st_mode >> shift & _READ_WRITE == _READ_WRITE


def is_installed(name: str, folder: str) -> bool:
    """Whether a system file is in `folder` of /etc or of either lib."""
    root = discovery.DEV.parent
    return any((root / base / folder / name).exists() for base in ("etc", "usr/local/lib", "usr/lib"))


def examine(device: discovery.Found, account: Account) -> Iterator[Problem]:
    """For a receiver that the daemon does not hold."""
    name, node, driver = f"{device.protocol}:{device.name}", device.node, _kernel_driver(device)
    if driver == "usbfs":
        yield Problem(
            "driver",
            f"{name} is held by another program.",
            f"Find it with `sudo fuser -v {node}` and stop it.",
        )
    elif driver not in (None, "usbhid"):
        yield Problem(
            "driver",
            f"{name} is held by the kernel's {driver} driver, which inkd has to push aside.",
            f"Run `echo blacklist {driver} | sudo tee /etc/modprobe.d/inkd-{driver}.conf` "
            f"and `sudo modprobe -r {driver}`, then plug the receiver in again.",
        )
    try:
        info = node.stat()
    except OSError as error:
        yield Problem(
            "node",
            f"{name} should be at {node}: {error.strerror}.",
            "Plug it in again. In a container, pass that node in.",
        )
        return
    if not account.may_use(info):
        group = _group_name(info.st_gid)
        yield Problem(
            "permission",
            f"{name} is closed to the user {account.name}: {node} has group {group} "
            f"and mode {stat.S_IMODE(info.st_mode):04o}.",
            _permission_fix(account, group, info.st_mode),
        )


def _permission_fix(account: Account, group: str, mode: int) -> str:
    if group != "root" and mode >> 3 & _READ_WRITE == _READ_WRITE:
        return f"Run `sudo usermod -aG {group} {account.name}`, log in again and restart inkd."
    if is_installed("70-inkd.rules", "udev/rules.d"):
        return f"The udev rules are installed but not applied. Run `{_REAPPLY}`."
    return "The udev rules are missing. Run `sudo make install` in inkd's source, then plug it in again."


def _kernel_driver(device: discovery.Found) -> str | None:
    interface = DRIVERS[device.protocol].usb_pipe.interface
    links = (discovery.SYS / "bus/usb/devices" / device.port).glob(f"*:*.{interface}/driver")
    return next((link.resolve().name for link in links), None)


def _group_name(gid: int) -> str:
    try:
        return grp.getgrgid(gid).gr_name
    except KeyError:
        return str(gid)
