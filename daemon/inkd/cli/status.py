"""The daemon's state, in words. It imports nothing heavy."""

from collections.abc import Iterator, Mapping
from typing import Any

from inkd.cli.text import counted, plain, print_json
from inkd.client import Client

_NAMING = ("id", "protocol", "path", "state")


def print_status(client: Client, as_json: bool) -> None:
    status = client.status()
    if as_json:
        print_json(status)
    else:
        for line in _lines(status):
            print(plain(line))


def _lines(status: Mapping[str, Any]) -> Iterator[str]:
    yield f"inkd {status['version']}, protocol {status['protocol']}, {status['kernel']} kernel"
    yield f"{counted(status['pages'], 'page')}, {counted(status['strokes'], 'stroke')}"
    if waiting := status.get("unprocessed"):
        yield f"{counted(waiting, 'page')} still to be read."
    for device in status["devices"]:
        yield f"{device['id']}: {', '.join([device['state'], *_facts(device)])}"
    if not any(device["state"] == "connected" for device in status["devices"]):
        yield "No pen is connected."
    if status["dropped"]:
        yield f"{counted(status['dropped'], 'pen report')} lost, because inkd could not keep up."
    if calibration := status.get("calibration"):
        yield from _calibration_lines(calibration)
    if error := status.get("storage_error"):
        unsaved = counted(status.get("unsaved", 0), "stroke")
        yield f"NOT SAVING: {error}. In memory only: {unsaved}. Free some space or run inkd-cli backup."
    if recovery := status.get("recovery"):
        yield recovery


def _facts(device: Mapping[str, Any]) -> Iterator[str]:
    """Whatever the driver reports, such as its battery and stored notes."""
    for name, value in device.items():
        # A flat battery is news; no dropped reports is not.
        if name not in _NAMING and (value or (name == "battery" and value == 0)):
            label = name.replace("_", " ")
            yield label if value is True else f"{label} {value}"


def _calibration_lines(calibration: Mapping[str, Any]) -> Iterator[str]:
    if calibration["calibrated"]:
        yield f"The PC Notes Taker is calibrated to {calibration['error_mm']:.2f} mm."
    else:
        kept = counted(calibration["kept_bytes"], "byte")
        yield (
            "The PC Notes Taker is not calibrated. Its raw stream is kept "
            f"({kept} so far) and becomes pages after inkd-cli calibrate."
        )
    if calibration["problem"]:
        yield f"PC Notes Taker: {calibration['problem']}."
