"""`search`."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import click

from inkd.cli.display import console, progress
from inkd.cli.invocation import Command, Invocation
from inkd.cli.query import query_options, require_one_query
from inkd.cli.terminal_ink import print_hit
from inkd.cli.text import complain, counted, print_json
from inkd.cli.views import hit_panel, save_picture

NO_HITS = 1


@click.command(cls=Command)
@click.argument("words", metavar="[WORD]...", nargs=-1)
@query_options
@click.option("--grid", type=float, metavar="MM", help="The grid width for square and triangular.")
@click.option("--deleted", is_flag=True, help="Also find ink that proofreading marks have deleted.")
@click.option("--limit", type=int, help="The most hits to show.")
@click.option(
    "--picture", type=click.Path(path_type=Path), metavar="FILE", help="Draw the hits in a .png or .svg."
)
@click.pass_obj
def search(cli: Invocation, /, words: tuple[str, ...], picture: Path | None, **query: Any) -> None:
    """Find typed words in the handwriting, or ink like an example.

    Several words make a phrase. Case and accents do not matter.
    """
    query["text"] = " ".join(words) if words else None
    require_one_query(query)
    with progress() as bars:
        bars.add_task("Searching", total=None)
        hits = cli.client.search(**query)
    page = lru_cache(maxsize=16)(cli.client.page)
    screen = console()
    with_ink = screen.is_terminal or not words
    scan = lru_cache(maxsize=4)(cli.client.background) if picture or with_ink else None
    panels = (hit_panel(page, hit, f"{rank}.", scan) for rank, hit in enumerate(hits, 1))
    if picture and hits:
        save_picture(picture, list(panels))
    if cli.json:
        print_json({"hits": hits})
    elif not hits:
        complain("no hits" + ("" if query["threshold"] == 0 else "; --threshold 0 shows the nearest misses"))
    elif picture:
        cli.report(None, f"Drew {counted(len(hits), 'hit')} in {picture}.")
    else:
        for hit, panel in zip(hits, panels, strict=True):
            print_hit(screen, panel, hit["context"], with_ink)
    if not cli.json and (unread := cli.client.status()["unprocessed"]) > 1:
        complain(f"{counted(unread, 'page')} are still being read, so there may be more")
    if not hits:
        raise click.exceptions.Exit(NO_HITS)
