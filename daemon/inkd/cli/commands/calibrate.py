"""`calibrate`."""

import sys
import time
from pathlib import Path

import click

from inkd.cli.invocation import Command, Invocation
from inkd.cli.listening import Listen, listening
from inkd.cli.text import counted
from inkd.devices.pcnt import PROTOCOL
from inkd.devices.pcnt_fit import FEWEST_PACKETS
from inkd.devices.pcnt_packets import packets
from inkd.devices.pcnt_sheet import MARKS, save_sheet

# Longer than a bouncing tip or a lost packet, and shorter than the way to the next mark.
_LIFTED_SECONDS = 0.25
_PATIENCE_SECONDS = 120


@click.command(cls=Command)
@click.option("--sheet", type=click.Path(path_type=Path), metavar="FILE.pdf", help="Only write the sheet.")
@click.pass_obj
def calibrate(cli: Invocation, sheet: Path | None) -> None:
    """Teach inkd to read a PC Notes Taker.

    Write the sheet with --sheet and print it at 100%. Then run this without --sheet and tap its marks.
    """
    if sheet:
        _write_sheet(sheet)
        cli.report(
            {"sheet": str(sheet)}, f"Print {sheet} at 100% on A4 or Letter, then run: inkd-cli calibrate"
        )
        return
    if not any(
        d["protocol"] == PROTOCOL and d["state"] == "connected" for d in cli.client.status()["devices"]
    ):
        raise click.ClickException("no PC Notes Taker is connected; inkd-cli doctor may say why")
    _say("Clip the receiver to the printed sheet (inkd-cli calibrate --sheet sheet.pdf writes it).")
    cli.client.call("calibration.begin")
    with listening(cli.client) as listen:
        taps = [_tap(listen, number) for number in range(1, len(MARKS) + 1)]
    result = cli.client.call("calibration.fit", taps=taps)
    words = f"Calibrated: the marks kept for checking are within {result['error_mm']:.2f} mm."
    if result["pages"]:
        words += f" The ink kept so far made {counted(len(result['pages']), 'page')}."
    cli.report(result, words)


def _write_sheet(path: Path) -> None:
    if path.suffix.lower() != ".pdf":
        raise click.ClickException(f"the sheet is a PDF, so name it like sheet.pdf, not {path}")
    if path.exists():
        raise click.ClickException(f"{path} exists already; name a new file")
    save_sheet(path)


def _tap(listen: Listen, number: int) -> bytes:
    _say(f"Mark {number} of {len(MARKS)}: hold the pen on its centre for a second, then lift it.")
    while len(packets(press := _press(listen))) < FEWEST_PACKETS:
        _say(f"That was too short. Mark {number} again.")
    return press


def _press(listen: Listen) -> bytes:
    """The bytes of the pen's next touch. Zeros may be padding, so they do not show that it is down."""
    press, deadline = b"", time.monotonic() + _PATIENCE_SECONDS
    while raw := listen(deadline - time.monotonic()):
        if raw["protocol"] == PROTOCOL and (press or any(raw["data"])):
            press += raw["data"]
            if any(raw["data"]):
                deadline = time.monotonic() + _LIFTED_SECONDS
    if not press:
        raise click.ClickException("the pen has sent nothing for two minutes; try inkd-cli doctor")
    return press


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)
