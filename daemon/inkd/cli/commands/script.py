"""`script`."""

from collections.abc import Mapping
from typing import Any

import click

from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import plain
from inkd.scripts import SCRIPTS


@click.command(cls=Command)
@click.argument("notebook")
@click.argument("wanted", metavar=f"[{'|'.join(SCRIPTS)}]", type=click.Choice(SCRIPTS, False), required=False)
@click.pass_obj
def script(cli: Invocation, notebook: str, wanted: str | None) -> None:
    """Show or set the script that a notebook is read in.

    With auto, the default, it is detected line by line. After a change the pages are read again.
    """
    if wanted:
        cli.client.set_script(notebook, wanted)
        then = "its pages are being read again" if cli.client.pages(notebook) else "it has no pages yet"
        cli.report({}, f"The script of {plain(notebook)} is {wanted}; {then}.")
        return
    for entry in cli.client.call("notebook.list")["notebooks"]:
        if entry["notebook"] == notebook:
            cli.report({"script": "auto"} | entry, script_label(entry))
            return
    raise click.ClickException(f"there is no notebook '{notebook}'; see `inkd-cli notebooks`")


def script_label(entry: Mapping[str, Any]) -> str:
    """For an entry of `notebook.list`."""
    return f"auto ({entry['detected']})" if "detected" in entry else str(entry.get("script", "auto"))
