"""`record`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from inkd.cli.invocation import Command, Invocation, failing_on
from inkd.cli.text import complain
from inkd.client import Subscription, Unreachable
from inkd.devices.errors import DeviceError
from inkd.devices.recording import RecordingWriter, record_device
from inkd.devices.spec import parse_spec

_A_YEAR = 365 * 86_400


@click.command(cls=Command)
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--device", metavar="SPEC", help="Read this device directly, not the daemon's pens.")
@click.option("--seconds", type=click.FloatRange(0, _A_YEAR, min_open=True), help="Stop after this long.")
@click.pass_obj
def record(cli: Invocation, file: Path, device: str | None, seconds: float | None) -> None:
    """Save a receiver's raw bytes, for `inkd --device replay:FILE`.

    Ctrl-C stops. An earlier recording in FILE is added to.
    """
    stop = threading.Event()
    with failing_on(DeviceError):
        spec = parse_spec(device) if device else None
        if spec:
            with _recording(file, seconds, stop) as writer:
                record_device(spec, writer, stop)
        else:
            with cli.client.subscribe("raw") as events, _recording(file, seconds, stop) as writer:
                _record_events(events, writer, stop)
    size = file.stat().st_size
    cli.report({"file": str(file), "bytes": size}, f"{file} holds {size:,} bytes.")


@contextmanager
def _recording(file: Path, seconds: float | None, stop: threading.Event) -> Iterator[RecordingWriter]:
    """The open file. Ctrl-C, SIGTERM and the time running out all set `stop`, so no report is cut in two."""
    with RecordingWriter(file) as writer:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, lambda *_: stop.set())
        signal.setitimer(signal.ITIMER_REAL, seconds or 0)
        complain(f"recording to {file}; Ctrl-C stops")
        try:
            yield writer
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


def _record_events(events: Subscription, writer: RecordingWriter, stop: threading.Event) -> None:
    def close_on_stop() -> None:
        stop.wait()
        events.close()

    threading.Thread(target=close_on_stop, daemon=True).start()
    try:
        for _, raw in events:
            writer.write(raw["device"], raw["protocol"], raw["t"], raw["data"])
    except Unreachable:
        if not stop.is_set():
            raise
