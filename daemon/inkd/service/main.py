"""The `inkd` command."""

import argparse
import asyncio
import gc
import logging
import os
import signal
import sys
from contextlib import closing
from pathlib import Path

from inkd import __version__, paths
from inkd.devices import CaptureSettings, DeviceError, DeviceSpec, parse_spec
from inkd.search import kernel_name
from inkd.service.config import Config, ConfigError, read_config
from inkd.service.listener import ListenError, bound_socket
from inkd.service.pipeline import Pipeline
from inkd.service.server import Server
from inkd.store import Store, StoreError

log = logging.getLogger(__name__)

# A pen-up passes through three threads, and each may wait this long for a busy one. The default is 5 ms.
_SWITCH_SECONDS = 0.0005


def main() -> None:
    arguments = _parser().parse_args()
    logging.basicConfig(level=logging.INFO, format="inkd: %(message)s")
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        config = read_config(arguments.config) if arguments.config else Config()
        data = arguments.data or config.data or Path(paths.default_data())
        socket = arguments.socket or os.environ.get("INKD_SOCKET") or config.socket or paths.own_socket()
        devices = [parse_spec(text) for text in arguments.device] or config.devices
        if devices is None:
            devices = [parse_spec("auto")]
        asyncio.run(_run(data, Path(socket), devices, config.capture))
    except (ConfigError, DeviceError, ListenError, StoreError) as error:
        log.error("%s", error)
        sys.exit(2)


async def _run(data: Path, socket: Path, devices: list[DeviceSpec], settings: CaptureSettings) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # As under nohup.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    kernel = kernel_name()
    with (
        closing(Store(data)) as store,
        bound_socket(socket) as listener,
        closing(Pipeline(store, data, devices, settings)) as pipeline,
    ):
        gc.freeze()  # A full collection over all that start-up made would pause a pen-up.
        async with Server(pipeline).serving(listener):
            log.info("listening on %s; notes in %s; %s kernel", socket, data, kernel)
            await stop.wait()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "inkd", description="Store what a digital pen writes, and make it searchable.", allow_abbrev=False
    )
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="where the notes are kept (default: ~/.local/share/inkd)"
    )
    parser.add_argument(
        "--socket",
        type=Path,
        metavar="PATH",
        help="where to listen (default: $INKD_SOCKET, else $XDG_RUNTIME_DIR/inkd/inkd.sock)",
    )
    parser.add_argument("--config", type=Path, metavar="FILE", help="a TOML file; flags override it")
    parser.add_argument(
        "--device",
        action="append",
        default=[],
        metavar="SPEC",
        help="auto (the default), none, replay:FILE or PROTOCOL:PATH, as in pegasus:/dev/hidraw0; repeatable",
    )
    parser.add_argument("--version", action="version", version=f"inkd {__version__}")
    return parser
