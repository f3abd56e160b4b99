"""`annotations` and its subcommands."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from inkd.cli.display import print_table
from inkd.cli.invocation import Group, Invocation
from inkd.cli.text import place
from inkd.cli.units import unit_of
from inkd.client import Annotation, Stroke

_NOTE_MM = (50, 40)
_annotation_argument = click.argument("annotation", type=int)


@click.group(cls=Group)
def annotations() -> None:
    """List, add, move, hide or delete highlights, handwriting and sticky notes on pages."""


@annotations.command("list")
@click.argument("page", type=int, required=False)
@click.option("--notebook", metavar="NAME", help="Only this notebook.")
@click.option("--bin", "in_bin", is_flag=True, help="The deleted annotations instead.")
@click.pass_obj
def list_annotations(cli: Invocation, page: int | None, notebook: str | None, in_bin: bool) -> None:
    """List the annotations of one page, or of all."""
    result = cli.client.call("annotation.list", page=page, notebook=notebook, bin=in_bin, brief=not cli.json)
    if cli.json or not result["annotations"]:
        cli.report(result, "No annotations.")
        return
    print_annotations(result["annotations"])


def print_annotations(found: list[Annotation]) -> None:
    rows = (
        [
            each["annotation"],
            each["kind"] + (", hidden" if each["hidden"] else ""),
            place(each["page"], each["box"]),
            " ".join(f"{each['reading']} {each['text']}".split()),
        ]
        for each in found
    )
    print_table(["annotation", "kind", "region", "text"], rows)


def _parse_box(_context: click.Context, _option: click.Parameter, text: str | None) -> list[float] | None:
    if text is None:
        return None
    with suppress(ValueError):
        if len(edges := list(map(float, text.split(",")))) in (2, 4):
            return edges
    raise click.BadParameter(f"{text!r} is not like 20,40,55,50 or 20,40")


def _read_ink(context: click.Context, option: click.Parameter, name: str | None) -> list[Stroke] | None:
    if name is None:
        return None
    from inkd.cli.query import read_ink  # It loads numpy.

    return read_ink(context, option, Path(name))


@annotations.command()
@click.argument("page", type=int)
@click.argument("kind", type=click.Choice(["highlight", "ink", "note"]))
@click.option(
    "--box",
    callback=_parse_box,
    metavar="X0,Y0[,X1,Y1]",
    help=f"Where a highlight or note lies, in millimetres, or in pixels on a scan; "
    f"{_NOTE_MM[0]} by {_NOTE_MM[1]} mm from one corner.",
)
@click.option("--text", help="A note's typed text.")
@click.option(
    "--ink",
    "strokes",
    type=click.Path(),
    callback=_read_ink,
    metavar="FILE",
    help="Handwriting: one page of ink, in any format that import reads. It keeps its position.",
)
@click.pass_obj
def add(cli: Invocation, /, page: int, kind: str, **fields: Any) -> None:
    """Put a highlight, handwriting or a sticky note on a page."""
    if kind == "ink" and fields["box"]:
        raise click.UsageError("Ink lies where it was written; add it without --box, then move it.")
    unit = next((unit_of(each) for each in cli.client.pages() if each["page"] == page), 1)
    if len(box := fields["box"] or []) == 2:
        box += [edge + side / unit for edge, side in zip(box, _NOTE_MM, strict=True)]
    for stroke in fields["strokes"] or []:
        stroke |= {axis: [value / unit for value in stroke[axis]] for axis in "xy"}
    number = cli.client.annotate(page, kind, **fields)
    cli.report({"annotation": number}, f"Added annotation {number} to page {page}.")


# Or a negative distance would be taken for an option.
@annotations.command(context_settings={"ignore_unknown_options": True})
@_annotation_argument
@click.argument("right", type=float)
@click.argument("down", type=float)
@click.pass_obj
def move(cli: Invocation, annotation: int, right: float, down: float) -> None:
    """Move an annotation by so many millimetres, or pixels on a scan. They may be negative."""
    cli.client.update_annotation(annotation, move=[right, down])
    cli.report({}, f"Moved annotation {annotation}.")


@annotations.command()
@_annotation_argument
@click.argument("text")
@click.pass_obj
def edit(cli: Invocation, annotation: int, text: str) -> None:
    """Replace a note's typed text."""
    cli.client.update_annotation(annotation, text=text)
    cli.report({}, f"Changed annotation {annotation}.")


@annotations.command()
@_annotation_argument
@click.pass_obj
def hide(cli: Invocation, annotation: int) -> None:
    """Leave an annotation out of pictures. Searches still find it."""
    cli.client.update_annotation(annotation, hidden=True)
    cli.report({}, f"Hidden. `inkd-cli annotations show {annotation}` shows it again.")


@annotations.command()
@_annotation_argument
@click.pass_obj
def show(cli: Invocation, annotation: int) -> None:
    """Show a hidden annotation again."""
    cli.client.update_annotation(annotation, hidden=False)
    cli.report({}, f"Annotation {annotation} is shown.")


@annotations.command()
@_annotation_argument
@click.pass_obj
def delete(cli: Invocation, annotation: int) -> None:
    """Put an annotation in the bin."""
    cli.client.delete_annotation(annotation)
    cli.report({}, f"Deleted. `inkd-cli annotations restore {annotation}` brings it back.")


@annotations.command()
@_annotation_argument
@click.pass_obj
def restore(cli: Invocation, annotation: int) -> None:
    """Take an annotation out of the bin."""
    cli.client.restore_annotation(annotation)
    cli.report({}, f"Restored annotation {annotation}.")
