"""What every command shares: the connection, and the choice between words and JSON."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import click

from inkd.cli.text import plain, print_json
from inkd.client import Client


class Invocation:
    socket: str | None = None
    json = False

    @cached_property
    def client(self) -> Client:
        return click.get_current_context().find_root().with_resource(Client(self.socket))

    def report(self, result: object, words: str) -> None:
        if self.json:
            print_json(result)
        else:
            print(plain(words))


@contextmanager
def failing_on(*errors: type[Exception]) -> Iterator[None]:
    """Show these errors as a message, not a traceback."""
    try:
        yield
    except errors as error:
        raise click.ClickException(str(error)) from None


def common_options() -> list[click.Parameter]:
    def remember(context: click.Context, option: click.Parameter, value: object) -> None:
        if value:
            setattr(context.obj, str(option.name), value)

    shared: dict[str, Any] = {"callback": remember, "expose_value": False}
    return [
        click.Option(
            ["--socket"], metavar="PATH", help="The daemon's socket [default: $INKD_SOCKET].", **shared
        ),
        click.Option(["--json"], is_flag=True, help="Print the result as JSON.", **shared),
    ]


view_option = click.option(
    "--original",
    "view",
    flag_value="original",
    callback=lambda _context, _option, value: value or "corrected",
    help="The page as it was written, with its proofreading marks and the ink they delete.",
)


class Command(click.Command):
    """Takes the common options after its name too, where people tend to type them."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params += common_options()


class Group(click.Group):
    command_class = Command
