"""All that the daemon says to systemd. Outside systemd, none of it has any effect."""

import asyncio
import logging
import os
import socket
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from inkd.service.listener import ListenError

try:
    # Spelled so that mypy does not look for them in our own systemd/ folder.
    import systemd.daemon as daemon
    import systemd.journal as journal
except ImportError:
    daemon = journal = None

log = logging.getLogger(__name__)


class SystemdError(Exception):
    """systemd expects something of us that we cannot do."""


def check_support() -> None:
    if daemon is None and os.environ.get("LISTEN_PID") == str(os.getpid()):
        raise SystemdError("socket activation needs systemd-python: install inkd with its `systemd` extra")
    if daemon is None and "NOTIFY_SOCKET" in os.environ:
        log.warning("cannot report to systemd: install inkd with its `systemd` extra")


def log_handler() -> logging.Handler:
    """The journal itself if standard error leads there, so that entries keep their priority."""
    with suppress(OSError):
        stream = os.fstat(2)
        if journal and os.environ.get("JOURNAL_STREAM") == f"{stream.st_dev}:{stream.st_ino}":
            native: logging.Handler = journal.JournalHandler(SYSLOG_IDENTIFIER="inkd")
            native.setFormatter(logging.Formatter("%(message)s"))
            return native
    plain = logging.StreamHandler(sys.stderr)
    plain.setFormatter(logging.Formatter("inkd: %(message)s"))
    return plain


def activated_socket() -> socket.socket | None:
    """The listening socket that systemd passed, if it passed one."""
    passed = daemon.listen_fds() if daemon else []
    if not passed:
        return None
    if len(passed) > 1 or not daemon.is_socket_unix(passed[0], socket.SOCK_STREAM, 1):
        raise ListenError("inkd.socket must have one ListenStream=, a path, and no Accept=")
    return socket.socket(fileno=passed[0])


@asynccontextmanager
async def supervised(is_moving: Callable[[float], bool]) -> AsyncIterator[None]:
    """Tells systemd that we are ready, then that we are alive for as long as `is_moving(timeout)` holds."""
    limit = int(os.environ.get("WATCHDOG_USEC", 0)) / 1e6
    ours = os.environ.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
    feeding = asyncio.create_task(_feed_watchdog(is_moving, limit)) if limit and ours else None
    _notify("READY=1")
    try:
        yield
    finally:
        if feeding:
            feeding.cancel()
        _notify("STOPPING=1")


async def _feed_watchdog(is_moving: Callable[[float], bool], limit: float) -> None:
    # A quarter each for the check and the pause, so that one failed check is not yet fatal.
    while True:
        if await asyncio.to_thread(is_moving, limit / 4):
            _notify("WATCHDOG=1")
            await asyncio.sleep(limit / 4)
        else:
            log.error("the pipeline is stuck; systemd will restart inkd unless it moves again")
            await asyncio.sleep(limit / 16)


def _notify(state: str) -> None:
    if daemon:
        try:
            daemon.notify(state)
        except OSError as error:
            log.warning("cannot tell systemd %s: %s", state, error.strerror)
