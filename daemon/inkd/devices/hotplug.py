"""Keeps the plugboard in step with what is plugged in.

Events only say when to look. Each look compares all that is there with all that is open, so an event
that is lost, doubled or out of order does no harm.
"""

import itertools
import logging
import os
import threading
import time
from collections.abc import Iterable
from pathlib import Path

import pyudev

from inkd.devices.discovery import Found, find_devices, model_behind, node_folders
from inkd.devices.plugboard import Plugboard
from inkd.devices.spec import AUTO, REPLAY, DeviceSpec
from inkd.devices.waiting import Waiter

log = logging.getLogger(__name__)

# A USB node appears before its hidraw node, and both before their permissions.
SETTLE_SECONDS = 0.5


class HotPlug:
    def __init__(self, specs: Iterable[DeviceSpec], board: Plugboard) -> None:
        self._board = board
        self._auto = False
        self._named: dict[Path, tuple[str, str, Path]] = {}
        for spec in specs:
            self._auto |= spec.kind == AUTO
            if spec.path:
                self._named.setdefault(_resolved(spec.path), (str(spec), spec.kind, spec.path))
        self._followed = [named for named in self._named.values() if named[1] != REPLAY]
        self._models: dict[str, str] = {}
        self._ports: dict[str, tuple[str, str]] = {}
        self._settled_at: dict[Path, float] = {}
        self._monitor: pyudev.Monitor | None = None
        self._stopping = False
        self._waiter = Waiter()
        self._thread = threading.Thread(target=self._run, name="hot-plug", daemon=True)

    def start(self) -> None:
        """Returns with every device that is there open, or marked as failed."""
        if self._auto:
            self._monitor = udev_monitor()
        for named in self._named.values():
            self._board.plug(*named)
        self._look(settle_seconds=0)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._waiter.wake()
        self._thread.join()
        self._waiter.close()
        self._monitor = None

    def _run(self) -> None:
        due: float | None = None
        while True:
            events = self._monitor.fileno() if self._monitor else None
            self._waiter.wait(events, None if due is None else due - time.monotonic())
            if self._stopping:
                return
            try:
                due = None
                self._discard_udev_events()
                due = self._look(SETTLE_SECONDS)
            except Exception:
                log.exception("a change of devices could not be followed")

    def _discard_udev_events(self) -> None:
        try:
            while self._monitor and self._monitor.poll(timeout=0):
                pass
        except OSError as error:
            log.debug("udev events were lost: %s", error)
            self._monitor = udev_monitor()

    def _look(self, settle_seconds: float) -> float | None:
        """When to look again even if nothing happens."""
        folders = [each.absolute().parent for *_, path in self._followed for each in (path, _resolved(path))]
        self._waiter.watch(folders + node_folders() if self._auto else folders)
        named = []
        for device_id, kind, path in self._followed:
            model = model_behind(_resolved(path))
            if model and self._models.setdefault(device_id, model) != model:
                self._board.unplug(device_id)
            else:
                named.append((device_id, kind, path))
        due = None
        if self._auto:
            taken = {_resolved(path) for *_, path in named}
            due = self._follow_found([d for d in find_devices() if not d.nodes & taken], settle_seconds)
        for each in named:
            self._board.follow(*each)
        return due

    def _follow_found(self, devices: list[Found], settle_seconds: float) -> float | None:
        now = time.monotonic()
        settled_at = {each.node: self._settled_at.get(each.node, now + settle_seconds) for each in devices}
        self._settled_at = settled_at
        present = self._identify(devices)
        for device_id in self._ports.keys() - present.keys():
            self._board.withdraw(device_id)
        for device_id, device in present.items():
            # Taking a receiver by pyusb changes its nodes, so one that is being read is left alone.
            if settled_at[device.node] <= now and not any(map(self._board.is_reading, device.nodes)):
                self._board.follow(device_id, device.protocol, device.node)
        return min((due for due in settled_at.values() if due > now), default=None)

    def _identify(self, devices: list[Found]) -> dict[str, Found]:
        """A device keeps its id in any port. Of twins, each gets the id that was last in its port."""
        present: dict[str, Found] = {}
        last_in_port = {place: device_id for device_id, place in self._ports.items()}
        for device in sorted(devices, key=lambda each: _place(each) not in last_in_port):
            name = f"{device.protocol}:{device.name}"
            twins = (f"{name}-{number}" for number in itertools.count(2))
            ids = itertools.chain([last_in_port.get(_place(device), name), name], twins)
            device_id = next(each for each in ids if each not in present)
            present[device_id], self._ports[device_id] = device, _place(device)
        return present


def udev_monitor() -> "pyudev.Monitor | None":
    """Without one, as in a container, the nodes that appear in /dev are the only news."""
    try:
        monitor = pyudev.Monitor.from_netlink(pyudev.Context())
        for subsystem in ("usb", "hidraw", "input"):
            monitor.filter_by(subsystem)
        monitor.start()
    except (ImportError, OSError) as error:
        log.info("no events from udev, so only /dev is watched: %s", error)
        return None
    return monitor


def _place(device: Found) -> tuple[str, str]:
    return device.name, device.port


def _resolved(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Unlike Path.resolve, it takes a loop of links.
