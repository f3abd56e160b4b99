"""Where the notes and the socket are by default. It imports only `os`, so that clients start fast."""

import os

SYSTEM_SOCKET = "/run/inkd/inkd.sock"


def default_data() -> str:
    """systemd's state directory for the daemon, else `inkd` in the user's XDG data folder."""
    if folder := _directory("STATE_DIRECTORY"):
        return folder
    home = os.path.expanduser("~")  # noqa: PTH111
    return f"{_directory('XDG_DATA_HOME') or f'{home}/.local/share'}/inkd"


def own_socket() -> str:
    """Where a daemon started in this environment listens."""
    if path := os.environ.get("INKD_SOCKET"):
        return path
    if folder := _directory("RUNTIME_DIRECTORY"):
        return f"{folder}/inkd.sock"
    if folder := _directory("XDG_RUNTIME_DIR"):
        return f"{folder}/inkd/inkd.sock"
    return f"{default_data()}/inkd.sock"


def default_socket() -> str:
    """Where a client connects: the user's own daemon, or the system's if there is only that."""
    own = own_socket()
    exists = os.path.exists
    if os.environ.get("INKD_SOCKET") or exists(own) or not exists(os.path.dirname(SYSTEM_SOCKET)):  # noqa: PTH120
        return own
    return SYSTEM_SOCKET


def _directory(variable: str) -> str | None:
    # systemd may list several, joined by colons; XDG says to ignore a relative path.
    first = os.environ.get(variable, "").split(":")[0]
    return first if first.startswith("/") else None
