"""The receivers that are open, and the one place where they come and go."""

import os
import stat
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from inkd.devices.reader import Task
from inkd.devices.receiver import CONNECTED, Receiver
from inkd.devices.ring import Ring
from inkd.devices.transports import Transport

_USB_MAJOR = 189
_PTY_MAJORS = range(136, 144)


class Node(NamedTuple):
    """What stands at a path now."""

    identity: tuple[int, ...]
    version: tuple[int, ...]
    """Changes with anything that could make a second attempt to open it succeed."""

    @classmethod
    def at(cls, path: Path) -> "Node | None":
        """None unless it is a device or a FIFO."""
        try:
            facts = path.stat()
        except OSError:
            return None
        if not stat.S_ISCHR(facts.st_mode) and not stat.S_ISFIFO(facts.st_mode):
            return None
        # A new pseudo-terminal has the inode of the last. A USB node's times change with its use.
        major = os.major(facts.st_rdev)
        born = facts.st_ctime_ns if major in _PTY_MAJORS else 0
        changed = 0 if major == _USB_MAJOR else facts.st_ctime_ns
        return cls((facts.st_dev, facts.st_ino, born), (changed, os.access(path, os.R_OK | os.W_OK)))


class Plugboard:
    """Each connection gets a new receiver under the old id. Any thread but the pump may call it."""

    def __init__(self, ring: Ring[Task], make_receiver: Callable[[str, str, Path], Receiver]) -> None:
        self._ring = ring
        self._make_receiver = make_receiver
        self._nodes: dict[str, Node | None] = {}
        self._lock = threading.RLock()
        self._closed = False
        self.receivers: dict[str, Receiver] = {}

    def plug(self, device_id: str, kind: str, path: Path, transport: Transport | None = None) -> None:
        with self._lock:
            if self._closed:
                if transport:
                    transport.close()
                return
            self.unplug(device_id)
            self._nodes[device_id] = None if transport else Node.at(path)
            receiver = self.receivers[device_id] = self._make_receiver(device_id, kind, path)
            receiver.open(self._ring, transport)

    def unplug(self, device_id: str) -> None:
        """What has arrived is kept, and an open stroke is closed."""
        with self._lock:
            self._nodes.pop(device_id, None)
            if (receiver := self.receivers.get(device_id)) and receiver.reader:
                receiver.reader.stop()

    def withdraw(self, device_id: str) -> None:
        """Unplugs it, and forgets a failure to open it, which is no longer news."""
        with self._lock:
            self.unplug(device_id)
            if (receiver := self.receivers.get(device_id)) and not receiver.reader:
                del self.receivers[device_id]

    def follow(self, device_id: str, kind: str, path: Path) -> None:
        """Opens, reopens or closes the device if its node has changed. A plain file is never read again."""
        with self._lock:
            before, now = self._nodes.get(device_id), Node.at(path)
            if now is None:
                if before:
                    self.unplug(device_id)
            elif before and before.identity == now.identity:
                if before != now and not self._is_connected(device_id):
                    self.plug(device_id, kind, path)
            elif not self.is_reading(path):
                self.plug(device_id, kind, path)

    def _is_connected(self, device_id: str) -> bool:
        return device_id in self._nodes and self.receivers[device_id].describe()["state"] == CONNECTED

    def is_reading(self, path: Path) -> bool:
        """Two readers on one node would double its ink or share out its bytes."""
        with self._lock:
            wanted = Node.at(path)
            return any(
                wanted and node and node.identity == wanted.identity and self._is_connected(device_id)
                for device_id, node in self._nodes.items()
            )

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for device_id in self.receivers:
                self.unplug(device_id)
