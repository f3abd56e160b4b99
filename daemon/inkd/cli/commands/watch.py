"""`watch add`, `watch list` and `watch remove`."""

from typing import Any

import click

from inkd.cli.display import print_table
from inkd.cli.invocation import Group, Invocation
from inkd.cli.query import query_options, require_one_query


@click.group(cls=Group)
def watch() -> None:
    """Be told the moment a word is written."""


@watch.command()
@click.argument("name")
@query_options
@click.option("--text", help="A typed word or phrase; end it in * for any ending.")
@click.pass_obj
def add(cli: Invocation, /, name: str, **query: Any) -> None:
    """Watch for a typed word, or for ink like an example."""
    require_one_query(query)
    number = cli.client.add_watch(name, **query)
    cli.report({"watch": number}, f"Added watch {number}, {name}. `inkd-cli subscribe hit` shows its hits.")


@watch.command("list")
@click.pass_obj
def list_watches(cli: Invocation) -> None:
    """List the watches."""
    watches = cli.client.watches()
    if cli.json or not watches:
        cli.report({"watches": watches}, "No watches.")
        return
    columns = ["watch", "name", "text", "method", "threshold", "notebook"]
    print_table(columns, ([entry.get(name) for name in columns] for entry in watches))


@watch.command()
@click.argument("which", metavar="WATCH")
@click.pass_obj
def remove(cli: Invocation, which: str) -> None:
    """Remove a watch, by its number or else its name."""
    numbers = {str(entry["watch"]): entry["watch"] for entry in cli.client.watches()}
    cli.report(cli.client.call("watch.remove", watch=numbers.get(which, which)), f"Removed watch {which}.")
