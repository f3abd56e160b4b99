"""`export`."""

import sys
from pathlib import Path

import click

from inkd.cli.display import progress
from inkd.cli.invocation import Command, Invocation, failing_on
from inkd.cli.text import counted
from inkd.cli.views import ink_page
from inkd.formats import FORMATS, FormatError, format_for_output, replacing

_DEFAULT_FORMAT = "inkml"
_WRITABLE = click.Choice([entry.name for entry in FORMATS if entry.write], case_sensitive=False)


@click.command(cls=Command)
@click.argument("numbers", metavar="[PAGE]...", nargs=-1, type=int)
@click.option("--notebook", metavar="NAME", help="All the pages of this notebook.")
@click.option("-o", "--output", default="-", metavar="PATH", help="A file, or a FOLDER/ for a file a page.")
@click.option("--format", "name", type=_WRITABLE, help="[default: by the file's extension, else inkml]")
@click.pass_obj
def export(
    cli: Invocation, numbers: tuple[int, ...], notebook: str | None, output: str, name: str | None
) -> None:
    """Save some pages, a notebook, or everything.

    Without -o they go to standard output.
    """
    if numbers and notebook:
        raise click.UsageError("Give pages or --notebook, not both.")
    pages = list(numbers) or [page["page"] for page in cli.client.pages(notebook)]
    if not pages:
        raise click.ClickException("there are no pages to export" + (f" in {notebook}" if notebook else ""))
    path = Path(output)
    to_folder = output.endswith("/") or path.is_dir()
    if to_folder or output == "-":
        name = name or ("jsonl" if cli.json and not to_folder else _DEFAULT_FORMAT)
    with failing_on(FormatError), progress() as bars:
        chosen = format_for_output(path, name)
        assert chosen.write
        ink = (ink_page(cli.client.page(page)) for page in bars.track(pages, description="Exporting"))
        if output == "-":
            if sys.stdout.isatty():
                raise click.UsageError("Name a file with -o, or redirect the output.")
            chosen.write(ink, sys.stdout.buffer)
            return
        if to_folder:
            path.mkdir(parents=True, exist_ok=True)
            files = [path / f"page-{page}.{chosen.name}" for page in pages]
            for target, page in zip(files, ink, strict=True):
                with replacing(target) as file:
                    chosen.write([page], file)
        else:
            files = [path]
            with replacing(path) as file:
                chosen.write(ink, file)
    cli.report(
        {"pages": pages, "files": list(map(str, files))}, f"Saved {counted(len(pages), 'page')} in {path}."
    )
