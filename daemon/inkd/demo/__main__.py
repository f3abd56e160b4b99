"""`python -m inkd.demo`: from pen bytes to live hits, a search and a page's text, with a simulated pen."""

import math
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import BinaryIO, cast

import click
from rich.console import Console

from inkd.cli.display import console
from inkd.cli.terminal_ink import print_hit, print_panel
from inkd.cli.text import counted, plain
from inkd.cli.views import hit_panel, live_hit_panel
from inkd.client import Client, Hit, InkdError
from inkd.client import Stroke as WireStroke
from inkd.demo.handwriting import write_page, write_word
from inkd.demo.library import furnish
from inkd.demo.scratch import scratch_daemon
from inkd.demo.visit import host_visit
from inkd.devices.simulate import pegasus_reports
from inkd.formats import Panel
from inkd.ink import Page, Stroke

WATCHED, SOUGHT = "invoice", "garden"
TYPED_WATCH, TYPED_SEARCH = "lunch", "library books"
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


@click.command()
@click.option("--web", default="0", metavar="[HOST:]PORT", help="Where to serve [default: any free port].")
def main(web: str) -> None:
    """Tour inkd with a simulated pen. In a terminal, the web page then stays open until Ctrl-C."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    screen = console()
    screen.print("inkd makes paper searchable", style="bold")
    screen.print("The pen is simulated and its handwriting synthetic. The rest is real:")
    screen.print("a daemon, in a temporary folder, decodes the reports of a Pegasus receiver.")
    try:
        with scratch_daemon(web) as (client, pen):
            link = client.call("web.link")["link"]
            print(f"Its web page is at {link}", flush=True)
            if not _tour(screen, client, pen):
                sys.exit("The demo failed: a word that was written was not found.")
            if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
                furnish(client, [text.partition(":")[0] for text in NOTEBOOK])
                with suppress(KeyboardInterrupt):
                    host_visit(screen, client, pen, link)
            else:
                screen.print("The web page closes now; in a terminal, the demo keeps it open.")
    except (InkdError, OSError) as error:
        print(f"The demo failed: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    screen.print("\n`make run` starts the daemon for a real pen; `inkd-cli --help` lists the commands.")


def _tour(screen: Console, client: Client, pen: BinaryIO) -> bool:
    """Whether every watch and search found its word."""
    screen.print(f"\n1. Watch for '{WATCHED}', from one handwritten example:", style="bold")
    client.add_watch(WATCHED, ink=_example(screen, WATCHED))
    screen.print(f"and for '{TYPED_WATCH}', typed.", style="bold")
    client.add_watch(TYPED_WATCH, text=TYPED_WATCH)
    screen.print(f"\n2. The pen fills {counted(len(NOTEBOOK), 'sheet')}, sped up:", style="bold")
    live = _write_notebook(screen, client, pen)
    screen.print(f"\n3. Search for '{SOUGHT}', written larger and more upright:", style="bold")
    hits = client.search(ink=_example(screen, SOUGHT, size=4.0, slant=0.05))
    _show(screen, client, hits)
    screen.print(f"\n4. Search for '{TYPED_SEARCH}', typed:", style="bold")
    typed = client.search(text=TYPED_SEARCH)
    _show(screen, client, typed)
    screen.print("\n5. The first page, as inkd reads it:", style="bold")
    for line in client.page(1)["lines"]:
        screen.print(f"    {plain(line['text'])}")
    status = client.status()
    screen.print(
        f"\n{counted(status['strokes'], 'stroke')} on {counted(status['pages'], 'page')}: "
        f"{counted(len(live), 'live hit')}, {counted(len(hits), 'hit')} by ink and {len(typed)} by typing "
        f"({status['kernel']} kernel)."
    )
    return set(live) == {WATCHED, TYPED_WATCH} and bool(hits and typed)


def _show(screen: Console, client: Client, hits: list[Hit]) -> None:
    for rank, hit in enumerate(hits, 1):
        print_hit(screen, hit_panel(client.page, hit, f"{rank}."), hit["context"])


def _example(screen: Console, word: str, size: float = 3.0, slant: float = 0.15) -> list[WireStroke]:
    strokes = write_word(word, seed=100, size=size, slant=slant)
    print_panel(screen, Panel(Page(strokes)))
    return [{"x": stroke.x.tolist(), "y": stroke.y.tolist()} for stroke in strokes]


def _write_notebook(screen: Console, client: Client, pen: BinaryIO) -> list[str]:
    """Show events while the pen writes. Returns the name of each hit's watch."""
    strokes = [stroke for seed, text in enumerate(NOTEBOOK) for stroke in write_page(text, seed=seed).strokes]
    fired, stored = [], 0
    pages: set[int] = set()
    with client.subscribe("stroke", "hit", "page", "device") as events:
        threading.Thread(target=_play, args=(strokes, pen), daemon=True).start()
        seq, last = 0, math.inf
        while seq < last:
            topic, fields = next(events)
            seq = fields["seq"]
            if topic == "stroke" and fields["page"] not in pages:
                pages.add(fields["page"])
                screen.print(f"writing on page {fields['page']}")
            if topic == "hit":
                fired.append(fields["name"])
                print_hit(
                    screen, live_hit_panel(client, cast(Hit, fields), fields["name"]), fields["context"]
                )
            elif topic == "stroke" and (stored := stored + 1) == len(strokes):
                client.sync()  # Typed hits may come after the last stroke.
                with client.subscribe() as now:
                    last = now.seq
    return fired


def _play(strokes: list[Stroke], pen: BinaryIO) -> None:
    # If the daemon goes away, the main thread says so.
    with suppress(BrokenPipeError, ValueError):
        for stroke in strokes:
            pen.write(b"".join(pegasus_reports([stroke])))
            time.sleep(_PLAY_SECONDS / len(strokes))


if __name__ == "__main__":
    main()
