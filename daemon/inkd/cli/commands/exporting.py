"""`export`."""

from pathlib import Path

import click

from inkd.cli.display import progress
from inkd.cli.invocation import Command, Invocation, failing_on, view_option
from inkd.cli.saving import format_option, output_option, save_pages
from inkd.cli.text import complain, counted
from inkd.cli.views import ink_page
from inkd.formats import FormatError, format_for_output
from inkd.ink import Page


@click.command(cls=Command)
@click.argument("numbers", metavar="[PAGE]...", nargs=-1, type=int)
@click.option("--notebook", metavar="NAME", help="All the pages of this notebook.")
@output_option
@format_option
@view_option
@click.pass_obj
def export(
    cli: Invocation, numbers: tuple[int, ...], notebook: str | None, output: str, name: str | None, view: str
) -> None:
    """Save some pages, a notebook, or everything, corrected; for a full copy of the ink, add --original.

    Without -o they go to standard output. The format is InkML unless the extension or --format names another.
    """
    if numbers and notebook:
        raise click.UsageError("Give pages or --notebook, not both.")
    pages = list(numbers) or [page["page"] for page in cli.client.pages(notebook)]
    if not pages:
        raise click.ClickException("there are no pages to export" + (f" in {notebook}" if notebook else ""))
    corrected = []

    def fetch(number: int) -> tuple[int, Page]:
        page = cli.client.page(number, view)
        if view == "corrected" and not all(each["rejected"] for each in page["corrections"]):
            corrected.append(number)
        return number, ink_page(page)

    usual = format_for_output(Path(), "jsonl" if cli.json and output == "-" else "inkml")
    with failing_on(FormatError), progress() as bars:
        files = save_pages(map(fetch, bars.track(pages, description="Exporting")), output, name, usual)
    if corrected:
        some = counted(len(corrected), "page")
        complain(f"marks and deleted ink were left out of {some}; --original makes a full copy")
    if files:
        result = {"pages": pages, "files": files} | ({"corrected": corrected} if corrected else {})
        cli.report(result, f"Saved {counted(len(pages), 'page')} in {Path(output)}.")
