"""After the tour: the daemon stays up for a browser, and the pen writes on request."""

import sys
import time
from itertools import cycle
from typing import BinaryIO

from rich.console import Console

from inkd.client import Client
from inkd.demo.handwriting import write_page
from inkd.devices.simulate import pegasus_reports

_NOTES = ("pay the invoice today", "lunch in the garden", "return the library books")
_REPORT_SECONDS = 0.006
_LIFT_SECONDS = 0.12


def host_visit(screen: Console, client: Client, pen: BinaryIO, link: str) -> None:
    """Until Ctrl-C, or the end of the input."""
    screen.print("\nNow explore these notes, and some more, in a browser:", style="bold")
    print(f"\n    {link}\n")
    screen.print("Press Enter to see the pen write there. Ctrl-C ends the demo and removes its notes.")
    for seed, (_, note) in enumerate(zip(sys.stdin, cycle(_NOTES), strict=False), 30):
        client.call("page.new", notebook="Diary")
        screen.print(f"writing '{note}'")
        for stroke in write_page(note, seed=seed).strokes:
            for report in pegasus_reports([stroke]):
                pen.write(report)
                time.sleep(_REPORT_SECONDS)
            time.sleep(_LIFT_SECONDS)
