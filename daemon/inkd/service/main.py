"""The `inkd` command."""

import asyncio
import faulthandler
import gc
import logging
import os
import signal
import sys
from contextlib import closing, nullcontext
from pathlib import Path
from socket import socket as Socket

import click

from inkd import __version__, paths
from inkd.devices import CaptureSettings, DeviceError, DeviceSpec, parse_spec
from inkd.search import kernel_name
from inkd.service import systemd
from inkd.service.config import Config, ConfigError, read_config
from inkd.service.listener import ListenError, bound_socket, turn_away
from inkd.service.pipeline import Pipeline
from inkd.service.server import Server
from inkd.store import Store, StoreError
from inkd.web import Address, Site, WebError, parse_address

log = logging.getLogger(__name__)

# A pen-up passes through three threads, and each may wait this long for a busy one. The default is 5 ms.
_SWITCH_SECONDS = 0.0005
_PATH = click.Path(path_type=Path, readable=False)


@click.command("inkd", context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--data", type=_PATH, metavar="DIR", help="Where the notes are kept [default: ~/.local/share/inkd]."
)
@click.option(
    "--socket",
    type=_PATH,
    metavar="PATH",
    help="Where to listen [default: $INKD_SOCKET, else $XDG_RUNTIME_DIR/inkd/inkd.sock].",
)
@click.option("--config", "config_file", type=_PATH, metavar="FILE", help="A TOML file; flags override it.")
@click.option(
    "--device",
    "specs",
    multiple=True,
    metavar="SPEC",
    help="auto (the default), none, replay:FILE or PROTOCOL:PATH, as in pegasus:/dev/hidraw0. Repeatable.",
)
@click.option(
    "--web",
    metavar="[HOST:]PORT",
    help="Serve the web page: to this machine alone, unless HOST is 0.0.0.0 or another of its addresses.",
)
@click.version_option(__version__, message="inkd %(version)s")
def main(
    data: Path | None, socket: Path | None, config_file: Path | None, specs: tuple[str, ...], web: str | None
) -> None:
    """Store what a digital pen writes, and make it searchable.

    As a system service, inkd reads /etc/inkd/inkd.toml, keeps the notes in /var/lib/inkd and listens on
    /run/inkd/inkd.sock. Use inkd-cli to talk to it.
    """
    logging.basicConfig(level=logging.INFO, handlers=[systemd.log_handler()])
    faulthandler.enable(2)  # The watchdog's SIGABRT then logs where each thread is stuck.
    sys.setswitchinterval(_SWITCH_SECONDS)
    activated = None
    try:
        systemd.check_support()
        activated = systemd.activated_socket()
        config = read_config(config_file) if config_file else Config()
        data = data or config.data or Path(paths.default_data())
        socket = Path(socket or os.environ.get("INKD_SOCKET") or config.socket or paths.own_socket())
        devices = [parse_spec(text) for text in specs] or config.devices
        if devices is None:
            devices = [parse_spec("auto")]
        address = config.web if web is None else parse_address(web)
        asyncio.run(_run(data, activated or socket, devices, config.capture, address))
    except (ConfigError, DeviceError, ListenError, StoreError, WebError, systemd.SystemdError) as error:
        log.error("%s", error)
        if activated:
            turn_away(activated, str(error))
        sys.exit(2)


async def _run(
    data: Path,
    place: Path | Socket,
    devices: list[DeviceSpec],
    settings: CaptureSettings,
    web: Address | None,
) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # As under nohup.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    kernel = kernel_name()
    with (
        closing(Store(data)) as store,
        bound_socket(place) if isinstance(place, Path) else nullcontext(place) as listener,
        closing(Site(web, data, listener.getsockname())) if web else nullcontext() as site,
        closing(Pipeline(store, data, devices, settings)) as pipeline,
    ):
        gc.freeze()  # A full collection over all that start-up made would pause a pen-up.
        async with Server(pipeline, site).serving(listener), systemd.supervised(pipeline.is_moving):
            log.info("listening on %s; notes in %s; %s kernel", listener.getsockname(), data, kernel)
            if site:
                site.start()
                _announce(site.links()[0])
            await stop.wait()


def _announce(link: str) -> None:
    if "JOURNAL_STREAM" in os.environ and not os.isatty(
        2
    ):  # More people may read the journal than the notes.
        log.info("the web page is at %s; `inkd-cli web` prints its link", link.partition("?")[0])
    else:
        log.info("the web page is at %s", link)
