"""`doctor`."""

import os
import pwd
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from inkd.cli import ERROR, diagnosis
from inkd.cli.invocation import Command, Invocation
from inkd.cli.listening import listening
from inkd.cli.text import complain, plain, print_json
from inkd.client import Client, InkdError
from inkd.devices.discovery import Found, find_devices
from inkd.devices.doctor import SERVICE_USER, Account, Problem, examine, is_installed
from inkd.paths import SYSTEM_SOCKET, default_socket

_ANSWER_SECONDS = 10
_WITHOUT_LIVE_INK = ("livescribe", "replay")


@click.command(cls=Command)
@click.option(
    "--listen",
    "seconds",
    type=click.FloatRange(0, 600),
    default=5,
    metavar="SECONDS",
    help="How long to wait for each pen to write; 0 skips that [default: 5].",
)
@click.pass_obj
def doctor(cli: Invocation, seconds: float) -> None:
    """Explain why no ink arrives, and how to fix it.

    It changes nothing, and works without the daemon. Exit status is 2 if it finds a problem.
    """
    socket = cli.socket or default_socket()
    installed = is_installed("inkd.service", "systemd/system")
    as_service = socket == SYSTEM_SOCKET or (installed and not (cli.socket or Path(socket).exists()))
    devices, running = [], False
    try:
        with Client(socket, timeout=_ANSWER_SECONDS) as client:
            status = client.status()
        devices, running = status["devices"], True
        problems = [*diagnosis.daemon_problems(status), *_silent(socket, devices, seconds)]
    except (InkdError, TimeoutError) as error:
        problems = [_unreachable(error, socket, as_service)]
    problems += _receiver_problems(devices, running, _account(as_service))

    if cli.json:
        print_json({"problems": [problem._asdict() for problem in problems]})
    else:
        words = [f"{plain(problem.problem)}\n  Fix: {plain(problem.fix)}" for problem in problems]
        print("\n\n".join(words) or "No problem found.")
    if problems:
        raise click.exceptions.Exit(ERROR)


def _account(as_service: bool) -> Account:
    with suppress(KeyError):
        if as_service:
            return Account.of(pwd.getpwnam(SERVICE_USER).pw_uid)
    return Account.of(os.geteuid())


def _unreachable(error: Exception, socket: str, as_service: bool) -> Problem:
    if isinstance(error, TimeoutError):
        restart = "Run `sudo systemctl restart inkd`." if as_service else "Stop it and start it again."
        return Problem("daemon", f"inkd at {socket} did not answer in {_ANSWER_SECONDS} s.", restart)
    if isinstance(error.__context__, PermissionError):
        join = f"Run `sudo usermod -aG {SERVICE_USER} $USER` and log in again."
        return Problem("permission", f"{error}.", join if as_service else "Run this as the daemon's user.")
    start = "Run `sudo systemctl enable --now inkd`; `journalctl -u inkd` says why it stopped."
    return Problem("daemon", f"{error}.", start if as_service else "Run `inkd`, and read what it prints.")


def _silent(socket: str, devices: list[dict[str, Any]], seconds: float) -> list[Problem]:
    unheard = {
        d["id"]: d for d in devices if d["state"] == "connected" and d["protocol"] not in _WITHOUT_LIVE_INK
    }
    if not (unheard and seconds):
        return []
    with Client(socket) as client, listening(client) as listen:
        complain(f"write with each pen now; listening for {seconds:g} s")
        deadline = time.monotonic() + seconds
        while unheard and time.monotonic() < deadline:
            if (raw := listen(deadline - time.monotonic())) and any(raw["data"]):
                unheard.pop(raw["device"], None)
    return [diagnosis.silent(device, seconds) for device in unheard.values()]


def _receiver_problems(devices: list[dict[str, Any]], running: bool, account: Account) -> Iterator[Problem]:
    def is_at(device: Mapping[str, Any], receiver: Found) -> bool:
        return Path(device.get("path") or "").resolve() in receiver.nodes

    connected = [device for device in devices if device["state"] == "connected"]
    failed = [device for device in devices if device["state"] == "failed"]
    receivers = find_devices()
    for receiver in receivers:
        if any(is_at(device, receiver) for device in connected):
            continue
        if problems := list(examine(receiver, account)):
            failed = [device for device in failed if not is_at(device, receiver)]
            yield from problems
        elif running and not any(is_at(device, receiver) for device in failed):
            yield Problem(
                "device",
                f"The daemon does not use {receiver.protocol}:{receiver.name}.",
                "Start inkd with `--device auto`, or plug the receiver in again.",
            )
    yield from map(diagnosis.failed, failed)
    if not (receivers or connected or failed):
        yield Problem(
            "absent",
            "No pen or receiver was found.",
            "Plug it in with a data cable and see that `lsusb` lists it, or pair it over Bluetooth.",
        )
