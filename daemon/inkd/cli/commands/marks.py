"""`marks` and its subcommands."""

from collections.abc import Collection

import click

from inkd.cli.display import print_table
from inkd.cli.invocation import Group, Invocation
from inkd.cli.text import place
from inkd.client import Correction, Page
from inkd.scripts import joined

_page_argument = click.argument("page", type=int)
_mark_argument = click.argument("mark", type=int)


@click.group(cls=Group)
def marks() -> None:
    """List, reject or restore the corrections that proofreading marks make, or switch marks off."""


@marks.command("list")
@_page_argument
@click.pass_obj
def list_marks(cli: Invocation, page: int) -> None:
    """List a page's corrections."""
    found = cli.client.page(page)
    if cli.json or not found["corrections"]:
        cli.report({"page": page, "corrections": found["corrections"]}, f"Page {page} has no corrections.")
        return
    corrected = cli.client.page(page, "corrected")
    rows = (_row(found, corrected, correction) for correction in found["corrections"])
    print_table(["mark", "action", "state", "words", "region"], rows)


@marks.command()
@_page_argument
@_mark_argument
@click.pass_obj
def reject(cli: Invocation, page: int, mark: int) -> None:
    """Undo a correction. MARK is its number in `marks list`; it becomes ordinary ink."""
    cli.client.reject_correction(page, mark)
    cli.report({}, f"Rejected. `inkd-cli marks restore {page} {mark}` brings the correction back.")


@marks.command()
@_page_argument
@_mark_argument
@click.pass_obj
def restore(cli: Invocation, page: int, mark: int) -> None:
    """Bring a rejected correction back."""
    cli.client.restore_correction(page, mark)
    cli.report({}, f"Restored correction {mark} of page {page}.")


@marks.command()
@click.argument("notebook")
@click.pass_obj
def off(cli: Invocation, notebook: str) -> None:
    """Take all marks in a notebook for ordinary ink."""
    _switch(cli, notebook, obeyed=False)


@marks.command()
@click.argument("notebook")
@click.pass_obj
def on(cli: Invocation, notebook: str) -> None:
    """Obey the marks in a notebook again."""
    _switch(cli, notebook, obeyed=True)


def _switch(cli: Invocation, notebook: str, obeyed: bool) -> None:
    cli.client.set_marks(notebook, obeyed)
    empty = "" if cli.client.pages(notebook) else ", which has no pages yet"
    cli.report({}, f"Marks are {'on' if obeyed else 'off'} in {notebook}{empty}.")


def _row(page: Page, corrected: Page, correction: Correction) -> list[object]:
    mark = [page["strokes"][number] for number in correction["mark"]]
    x, y = [x for stroke in mark for x in stroke["x"]], [y for stroke in mark for y in stroke["y"]]
    involved = {*correction["targets"], *correction["written"]}
    return [
        correction["mark"][0],
        correction["action"],
        "rejected" if correction["rejected"] else "made",
        _words_with(corrected, involved) or _words_with(page, involved),
        place(page["page"], [min(x), min(y), max(x), max(y)], "original"),
    ]


def _words_with(page: Page, strokes: Collection[int]) -> str:
    words = (word for line in page["lines"] for word in line["words"])
    return joined(word["text"] for word in words if any(n in strokes for n in word["strokes"]))
