"""The options that say what to look for, shared by `search` and `watch add`."""

from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any, cast

import click

from inkd.cli.invocation import failing_on
from inkd.cli.text import complain
from inkd.client import Region, Stroke
from inkd.formats import FormatError, read_pages

Callback = Callable[..., None]


def query_options(command: Callback) -> Callback:
    """Adds options that reach the command under the names of the socket's parameters."""
    options = [
        click.option(
            "--ink",
            type=click.Path(path_type=Path),
            callback=read_ink,
            metavar="FILE",
            help="An example: one page of ink, in any format that import reads.",
        ),
        click.option(
            "--region",
            callback=_parse_region,
            metavar="PAGE:X0,Y0,X1,Y1",
            help="An example: the ink in this box of the corrected page, in millimetres; or add :original. "
            "On a scan, the word in this box of pixels.",
        ),
        click.option("--notebook", metavar="NAME", help="Look only in this notebook."),
        click.option(
            "--method",
            metavar="NAME",
            help="auto (the default); for ink also elastic, vq, square, triangular or combined; "
            "radical for Chinese and Japanese, written or typed. Watches cannot use elastic, vq or radical.",
        ),
        click.option("--threshold", type=float, help="The lowest score that counts, from 0 to 1."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def require_one_query(query: dict[str, Any]) -> None:
    if sum(query[kind] is not None for kind in ("ink", "region", "text")) != 1:
        raise click.UsageError("Give exactly one of --ink, --region and a text.")


def read_ink(_context: click.Context, _option: click.Parameter, path: Path | None) -> list[Stroke] | None:
    if path is None:
        return None
    with failing_on(FormatError):
        pages = list(islice(read_pages(path, complain), 2))
    if len(pages) > 1:
        raise click.ClickException(f"{path} has several pages; an example is one word or sketch")
    if not pages or not pages[0].strokes:
        raise click.ClickException(f"{path} holds no ink")
    return [cast(Stroke, stroke.to_wire()) for stroke in pages[0].strokes]


def _parse_region(_context: click.Context, _option: click.Parameter, text: str | None) -> Region | None:
    if text is None:
        return None
    page, _, box = text.removesuffix(":original").partition(":")
    view = "original" if text.endswith(":original") else "corrected"
    try:
        x0, y0, x1, y1 = map(float, box.split(","))
        return {"page": int(page), "box": [min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)], "view": view}
    except ValueError:
        raise click.BadParameter(f"{text!r} is not like 3:20,40,55,50") from None
