"""Tables and progress bars."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table

from inkd.cli.text import plain

_UNLIMITED_WIDTH = 10_000


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which means "no hits".


def console(*, stderr: bool = False) -> Console:
    """Without markup, so that users' text stays text."""
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    headers = [Column(name, overflow="fold") for name in columns]
    table = Table(*headers, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(plain, row))
    output = console()
    if not output.is_terminal:
        output.width = _UNLIMITED_WIDTH
    output.print(table)


def progress() -> Progress:
    """Bars on standard error, if that is a terminal."""
    errors = console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=errors,
        transient=True,
        redirect_stdout=False,
        disable=not errors.is_terminal,
    )
