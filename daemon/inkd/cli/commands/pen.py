"""`pen download` and `pen erase`."""

import sys
from typing import Any

import click

from inkd.cli.invocation import Group, Invocation

_device_option = click.option("--device", help="As `status` names it; needed if several are docked.")


@click.group(cls=Group)
def pen() -> None:
    """Download or erase the notes stored in a docked pen or receiver."""


@pen.command()
@_device_option
@click.pass_obj
def download(cli: Invocation, device: str | None) -> None:
    """Fetch what is new. Docking does this by itself."""
    result = cli.client.call("pen.download", device=device)
    cli.report(result, _summary(result))
    if result["problems"]:
        raise click.ClickException(f"not all could be read: {'; '.join(result['problems'])}")


@pen.command()
@_device_option
@click.option("--yes", is_flag=True, help="Do not ask first.")
@click.pass_obj
def erase(cli: Invocation, device: str | None, yes: bool) -> None:
    """Save all notes, then erase them from the receiver."""
    if not (yes or _owner_agrees()):
        raise click.ClickException("nothing was erased; --yes erases without asking")
    result = cli.client.call("pen.erase", device=device)
    outcome = "All are saved, and its memory is erased." if result["notes"] else "No ink to erase."
    cli.report(result, f"{_summary(result)} {outcome}")


def _owner_agrees() -> bool:
    try:
        return sys.stdin.isatty() and click.confirm("Save all notes, then erase the receiver?", err=True)
    except click.Abort:
        return False


def _summary(result: dict[str, Any]) -> str:
    found = f"{result['device']}: {_counted(result['notes'], 'note')}"
    if not result["strokes"]:
        return f"{found}, nothing new."
    pages = ", ".join(map(str, result["pages"]))
    where = "page" if len(result["pages"]) == 1 else "pages"
    return f"{found}, {_counted(result['strokes'], 'new stroke')} on {where} {pages}."


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
