"""`python -m inkd.demo`: from pen bytes to a live hit and a search, with a simulated pen."""

import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import cast

from rich.console import Console

from inkd.cli.display import console
from inkd.cli.terminal_ink import print_panel
from inkd.cli.text import counted
from inkd.cli.views import hit_panel, live_hit_panel
from inkd.client import Client, Hit, InkdError
from inkd.client import Stroke as WireStroke
from inkd.demo.handwriting import write_page, write_word
from inkd.demo.scratch import scratch_daemon
from inkd.devices.simulate import pegasus_reports
from inkd.formats import Panel
from inkd.ink import Page, Stroke

WATCHED, SOUGHT = "invoice", "garden"
NOTEBOOK = (
    "Monday: call the framer about the map\n"
    "order bulbs for the garden wall\n"
    "the boiler is making that noise again\n"
    "library books are due on Friday",
    "Tuesday: roof mended before the rain\n"
    "ask for the invoice by next week\n"
    "train leaves at 9:40 from platform 2\n"
    "buy lemons, flour and string",
    "Wednesday: lunch by the harbour\n"
    "sketch a bench for the far corner\n"
    "measure the garden gate first\n"
    "then write back to the school",
)
_PLAY_SECONDS = 5.0


def main() -> int:
    screen = console()
    screen.print("inkd makes paper searchable", style="bold")
    screen.print("The pen is simulated and its handwriting synthetic. The rest is real:")
    screen.print("a daemon, in a temporary folder, decodes the reports of a Pegasus receiver.")
    try:
        with scratch_daemon() as (client, pen):
            screen.print(f"\n1. Watch for '{WATCHED}', from one handwritten example:", style="bold")
            client.add_watch(WATCHED, ink=_example(screen, WATCHED))
            screen.print(f"\n2. The pen fills {counted(len(NOTEBOOK), 'sheet')}, sped up:", style="bold")
            live = _write_notebook(screen, client, pen)
            screen.print(f"\n3. Search for '{SOUGHT}', written larger and more upright:", style="bold")
            hits = client.search(ink=_example(screen, SOUGHT, size=4.0, slant=0.05))
            for rank, hit in enumerate(hits, 1):
                print_panel(screen, hit_panel(client.page(hit["page"]), hit, f"{rank}."))
            status = client.status()
    except (InkdError, TimeoutError) as error:
        print(f"The demo failed: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    screen.print(
        f"\n{counted(status['strokes'], 'stroke')} on {counted(status['pages'], 'page')}: "
        f"{counted(live, 'live hit')} and {counted(len(hits), 'search hit')} ({status['kernel']} kernel)."
    )
    if not (live and hits):
        print("The demo failed: a word that was written was not found.", file=sys.stderr)
        return 1
    screen.print("`inkd` starts the daemon for a real pen; `inkd-cli --help` lists the commands.")
    return 0


def _example(screen: Console, word: str, size: float = 3.0, slant: float = 0.15) -> list[WireStroke]:
    strokes = write_word(word, seed=100, size=size, slant=slant)
    print_panel(screen, Panel(Page(strokes)))
    return [{"x": stroke.x.tolist(), "y": stroke.y.tolist()} for stroke in strokes]


def _write_notebook(screen: Console, client: Client, pen: Path) -> int:
    """Show events while the pen writes. Returns the number of hits."""
    strokes = [stroke for seed, text in enumerate(NOTEBOOK) for stroke in write_page(text, seed=seed).strokes]
    hits = stored = 0
    pages = set()
    with client.subscribe("stroke", "hit") as events:
        threading.Thread(target=_play, args=(strokes, pen), daemon=True).start()
        while stored < len(strokes):
            topic, fields = next(events)
            if fields["page"] not in pages:
                pages.add(fields["page"])
                screen.print(f"writing on page {fields['page']}")
            if topic == "hit":
                hits += 1
                print_panel(screen, live_hit_panel(client, cast(Hit, fields), fields["name"]))
            else:
                stored += 1
    client.sync()
    return hits


def _play(strokes: list[Stroke], pen: Path) -> None:
    # If the daemon goes away, the main thread says so.
    with suppress(BrokenPipeError), pen.open("wb") as receiver:
        for stroke in strokes:
            receiver.write(b"".join(pegasus_reports([stroke])))
            receiver.flush()
            time.sleep(_PLAY_SECONDS / len(strokes))


if __name__ == "__main__":
    sys.exit(main())
