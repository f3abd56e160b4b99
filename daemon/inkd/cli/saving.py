"""Where `export` and `correct` put their pages: a file, a folder or standard output."""

import sys
from collections.abc import Iterable
from pathlib import Path

import click

from inkd.formats import FORMATS, Format, format_for_output, replacing
from inkd.ink import Page

output_option = click.option(
    "-o", "--output", default="-", metavar="PATH", help="A file, or a FOLDER/ for a file a page."
)
format_option = click.option(
    "--format",
    "name",
    type=click.Choice([entry.name for entry in FORMATS if entry.write], case_sensitive=False),
    help="[default: by the file's extension]",
)


def save_pages(pages: Iterable[tuple[int, Page]], output: str, name: str | None, usual: Format) -> list[str]:
    """Returns the files written. `usual` serves where neither `name` nor an extension decides."""
    path = Path(output)
    to_folder = output.endswith("/") or path.is_dir()
    if to_folder or output == "-":
        name = name or usual.name
    chosen = format_for_output(path, name, like=usual)
    assert chosen.write
    ink = (page for _, page in pages)
    if output == "-":
        if sys.stdout.isatty():
            raise click.UsageError("Name a file with -o, or redirect the output.")
        chosen.write(ink, sys.stdout.buffer)
        return []
    if not to_folder:
        with replacing(path) as file:
            chosen.write(ink, file)
        return [str(path)]
    path.mkdir(parents=True, exist_ok=True)
    files = []
    for number, page in pages:
        target = path / f"page-{number}.{chosen.usual_extension or chosen.name}"
        with replacing(target) as file:
            chosen.write([page], file)
        files.append(str(target))
    return files
