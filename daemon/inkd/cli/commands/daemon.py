"""`status` and `sync`."""

import click

from inkd.cli.invocation import Command, Invocation
from inkd.cli.status import print_status


@click.command(cls=Command)
@click.pass_obj
def status(cli: Invocation) -> None:
    """Show the daemon's pens and how much it holds."""
    print_status(cli.client, cli.json)


@click.command(cls=Command)
@click.pass_obj
def sync(cli: Invocation) -> None:
    """Wait until all ink so far is stored and searchable."""
    cli.report(cli.client.call("sync"), "All ink is stored and searchable.")
