"""`import`."""

import tempfile
from pathlib import Path

import click
import msgpack
from rich.progress import Progress

from inkd.cli import ERROR
from inkd.cli.display import progress
from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import complain, counted, plain
from inkd.client import Client, InkdError, Unreachable
from inkd.formats import FormatError, read_pages


@click.command("import", cls=Command)
@click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False)
)
@click.option("--notebook", metavar="NAME", help="Put every page here, whatever the files say.")
@click.pass_obj
def import_files(cli: Invocation, files: tuple[Path, ...], notebook: str | None) -> None:
    """Add the pages of InkML, SVG, JSON Lines and Anoto XML files.

    A bad file is reported and none of it is added; the other files are still read.
    """
    added: set[int] = set()
    failures = 0
    with progress() as bars:
        for path in files:
            try:
                added.update(_import_file(cli.client, path, notebook, bars))
            except FormatError as error:
                complain(error)
                failures += 1
        bars.add_task("Indexing", total=None)
        cli.client.sync()
    pages = [page for page in cli.client.pages() if page["page"] in added]
    skipped = f" Could not import {counted(failures, 'file')}." if failures else ""
    cli.report({"pages": pages}, f"Imported {counted(len(pages), 'page')}.{skipped}")
    if failures:
        raise click.exceptions.Exit(ERROR)


def _import_file(client: Client, path: Path, notebook: str | None, bars: Progress) -> list[int]:
    task = bars.add_task(f"Reading {plain(path.name)}", total=None)
    added: list[int] = []
    total = 0
    try:
        # The whole file is checked before the first page is sent; meanwhile the pages wait on disk.
        with tempfile.TemporaryFile() as checked:
            for page in read_pages(path, complain):
                strokes = [stroke.to_wire() for stroke in page.strokes]
                labels = {"notebook": notebook or page.notebook, "title": page.title, "address": page.address}
                msgpack.pack({"strokes": strokes, **labels}, checked)
                total += 1
                bars.advance(task)
            checked.seek(0)
            bars.reset(task, total=total, description=f"Adding {plain(path.name)}")
            for parameters in msgpack.Unpacker(checked, max_buffer_size=0):
                added.append(client.call("page.add", **parameters)["page"])
                bars.advance(task)
    except (Unreachable, KeyboardInterrupt):
        if added:
            complain(f"{path}: stopped after {len(added)} of {total} pages, the last as page {added[-1]}")
        raise
    except InkdError as error:
        for number in added:
            client.call("page.delete", page=number)
        undone = "; the pages before it are in the bin" if added else ""
        raise FormatError(f"{path}: page {len(added) + 1}: {error}{undone}") from None
    finally:
        bars.remove_task(task)
    complain(f"{path}: {counted(total, 'page') if total else 'it holds no handwriting'}")
    return added
