"""`page` and its subcommands."""

import click

from inkd.cli.invocation import Group, Invocation

_page_argument = click.argument("number", metavar="PAGE", type=int)


@click.group(cls=Group)
def page() -> None:
    """Start, split, merge, rename, move, rotate, delete or restore a page."""


@page.command()
@click.option("--device", help="Only for this pen, as `status` names it.")
@click.option("--notebook", metavar="NAME", help="Go on in this notebook.")
@click.pass_obj
def new(cli: Invocation, device: str | None, notebook: str | None) -> None:
    """Tell inkd that you have turned to a fresh sheet."""
    cli.report(
        cli.client.call("page.new", device=device, notebook=notebook), "The next stroke starts a new page."
    )


@page.command()
@_page_argument
@click.argument("stroke", type=int)
@click.pass_obj
def split(cli: Invocation, number: int, stroke: int) -> None:
    """Move STROKE (counted from 0) and all after it to a new page."""
    result = cli.client.call("page.split", page=number, at=stroke)
    cli.report(result, f"The strokes from {stroke} on are now page {result['page']}.")


@page.command()
@_page_argument
@click.argument("other", type=int)
@click.pass_obj
def merge(cli: Invocation, number: int, other: int) -> None:
    """Move the ink of page OTHER to the end of PAGE."""
    result = cli.client.call("page.merge", page=number, other=other)
    cli.report(result, f"Merged page {other} into page {result['page']}.")


@page.command()
@_page_argument
@click.argument("title")
@click.pass_obj
def rename(cli: Invocation, number: int, title: str) -> None:
    """Give a page a title."""
    cli.report(cli.client.call("page.rename", page=number, title=title), f"Renamed page {number}.")


@page.command()
@_page_argument
@click.argument("notebook")
@click.pass_obj
def move(cli: Invocation, number: int, notebook: str) -> None:
    """Move a page to a notebook, which may be new."""
    cli.report(
        cli.client.call("page.move", page=number, notebook=notebook), f"Moved page {number} to {notebook}."
    )


# Or -90 would be taken for an option.
@page.command(context_settings={"ignore_unknown_options": True})
@_page_argument
@click.argument("degrees", type=int, default=90)
@click.pass_obj
def rotate(cli: Invocation, number: int, degrees: int) -> None:
    """Show and export a page turned clockwise by DEGREES more: 90 unless given, 180 or -90."""
    rotation = cli.client.rotate(number, degrees)
    cli.report({"rotation": rotation}, f"Page {number} is now turned by {rotation}°.")


@page.command()
@_page_argument
@click.pass_obj
def delete(cli: Invocation, number: int) -> None:
    """Put a page in the bin."""
    result = cli.client.call("page.delete", page=number)
    cli.report(result, f"Page {number} is in the bin. `inkd-cli page restore {number}` brings it back.")


@page.command()
@_page_argument
@click.pass_obj
def restore(cli: Invocation, number: int) -> None:
    """Take a page out of the bin."""
    cli.report(cli.client.call("page.restore", page=number), f"Restored page {number}.")
