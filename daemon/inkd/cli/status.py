"""The daemon's state, in words. It imports nothing heavy."""

from inkd.cli.text import counted, plain, print_json
from inkd.client import Client

_NAMING = ("id", "protocol", "path", "state")


def print_status(client: Client, as_json: bool) -> None:
    status = client.status()
    if as_json:
        print_json(status)
        return
    print(f"inkd {status['version']}, protocol {status['protocol']}, {status['kernel']} kernel")
    print(f"{counted(status['pages'], 'page')}, {counted(status['strokes'], 'stroke')}")
    for device in status["devices"]:
        facts = [f"{name} {value}" for name, value in device.items() if value and name not in _NAMING]
        print(plain(f"{device['id']}: {', '.join([device['state'], *facts])}"))
    if not status["devices"]:
        print("No pen is connected.")
    if status["dropped"]:
        print(f"{counted(status['dropped'], 'pen report')} lost, because inkd could not keep up.")
