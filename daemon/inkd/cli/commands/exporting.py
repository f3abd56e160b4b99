"""`export`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import click

from inkd import client
from inkd.cli.display import progress
from inkd.cli.invocation import Command, Invocation, failing_on, view_option
from inkd.cli.saving import Destination, format_option, output_option
from inkd.cli.text import complain, counted, plain
from inkd.cli.views import whole_page
from inkd.formats import FormatError, format_for_output
from inkd.formats.extras import FULL_COPIES
from inkd.ink import Fix, Line, Page, strokes_from_wire, transcription_from_wire


@click.command(cls=Command)
@click.argument("numbers", metavar="[PAGE]...", nargs=-1, type=int)
@click.option("--notebook", metavar="NAME", help="All the pages of this notebook.")
@output_option
@format_option
@view_option
@click.option("--clean", is_flag=True, help="Only what shows: no marks, deleted ink or hidden annotations.")
@click.pass_obj
def export(
    cli: Invocation,
    numbers: tuple[int, ...],
    notebook: str | None,
    output: str,
    name: str | None,
    view: str,
    clean: bool,
) -> None:
    """Save some pages, a notebook, or everything, as their proofreading marks correct them.

    InkML, JSON and JSON Lines are full copies: they also keep the ink as it was written, for `import`.
    The format `page` is PAGE XML, for the transcriptions of scans; a folder or a .zip also gets their images.

    Without -o the pages go to standard output. The format is InkML unless the extension or --format names
    another.
    """
    if numbers and notebook:
        raise click.UsageError("Give pages or --notebook, not both.")
    if clean and view == "original":
        raise click.UsageError("Give --original or --clean, not both.")
    usual = format_for_output(Path(), "jsonl" if cli.json and output == "-" else "inkml")
    with failing_on(FormatError):
        destination = Destination.of(output, name, usual)
    is_corpus = destination.format.name == "page"
    wanted = list(dict.fromkeys(numbers)) or [
        page["page"] for page in cli.client.pages(notebook) if page.get("scan") or not is_corpus
    ]
    if not wanted:
        raise click.ClickException(
            f"there are no {'scans' if is_corpus else 'pages'} to export"
            + (f" in {notebook}" if notebook else "")
        )
    is_copy = destination.format.name in FULL_COPIES and not clean
    source = _Source(cli.client, view, is_copy, is_corpus)
    with failing_on(FormatError), progress() as bars:
        files = destination.save(
            source.pages(bars.track(wanted, description="Exporting"), named=bool(numbers))
        )
    if source.corrected and not clean:
        some = counted(len(source.corrected), "page")
        complain(
            f"the marks and deleted ink of {some} are kept out of sight in the copy; --clean leaves them out"
            if is_copy
            else f"marks and deleted ink were left out of {some}; --original shows them"
        )
    if files:
        result = {"pages": source.exported, "files": files}
        words = f"Saved {counted(len(source.exported), 'page')} in {plain(Path(output))}."
        cli.report(result | ({"corrected": source.corrected} if source.corrected else {}), words)


class _Source:
    """Fetches one page at a time, so that memory does not grow with the library."""

    def __init__(self, daemon: client.Client, view: str, is_copy: bool, is_corpus: bool) -> None:
        self._is_corpus = is_corpus
        self._daemon, self._view, self._is_copy = daemon, view, is_copy
        notebooks = daemon.call("notebook.list")["notebooks"]
        self._notebooks = {each["notebook"]: each for each in notebooks}
        self.exported: list[int] = []
        self.corrected: list[int] = []

    def pages(self, numbers: Iterable[int], named: bool) -> Iterator[tuple[int, Page]]:
        for number in numbers:
            try:
                page = self._page(number)
            except client.InkdError as error:
                if named or error.code != "not_found":
                    raise
                complain(f"page {number} was merged into another during the export, which may lack its ink")
                continue
            self.exported.append(number)
            yield number, page

    def _page(self, number: int) -> Page:
        shown = self._daemon.page(number, self._view)
        page = whole_page(self._daemon, shown)
        if self._is_corpus:
            return replace(page, transcriptions=self._transcriptions(number, [""] if "scan" in shown else []))
        has_changes = not all(each["rejected"] for each in shown["corrections"])
        if has_changes and self._view == "corrected":
            self.corrected.append(number)
        if not self._is_copy:
            visible = [each for each in page.annotations if not each.hidden]
            return replace(page, annotations=visible).at_real_size()
        views = {self._view: shown}
        if has_changes:
            other = "original" if self._view == "corrected" else "corrected"
            views[other] = self._daemon.page(number, other)
        written = views.get("original", shown)
        settings = self._notebooks.get(page.notebook, {})
        return replace(
            page,
            fixes=_fixes([written, *views.values()]),
            rejected=tuple(n for each in shown["corrections"] if each["rejected"] for n in each["mark"]),
            marks=settings.get("marks", True),
            script=settings.get("script", "auto"),
            as_written=None if written is shown else strokes_from_wire(written["strokes"]),
            transcriptions=self._transcriptions(number, shown.get("authors", ())),
        )

    def _transcriptions(self, number: int, authors: Iterable[str]) -> dict[str, list[Line]]:
        return {
            name: transcription_from_wire(self._daemon.transcription(number, name)["lines"])
            for name in authors
        }


def _fixes(views: Iterable[client.Page]) -> list[Fix]:
    """A view has only the owner's words whose ink it shows."""
    fixes: list[Fix] = []
    taken: set[int] = set()
    for word in (word for view in views for line in view["lines"] for word in line["words"]):
        if word.get("corrected") and taken.isdisjoint(word["strokes"]):
            fixes.append(Fix(tuple(word["strokes"]), word["text"]))
            taken.update(word["strokes"])
    return fixes
