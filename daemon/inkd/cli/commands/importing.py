"""`import`."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

import click
from rich.progress import Progress

from inkd.cli import ERROR
from inkd.cli.display import progress
from inkd.cli.gathering import STANDARD_INPUT, Candidate, gather
from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import complain, counted, plain
from inkd.client import Client, InkdError, Unreachable
from inkd.documents import HEAD_BYTES, MAX_BYTES, is_document
from inkd.formats import FormatError, UnknownFormat, read_pages
from inkd.ink import extras_to_wire

_Outcome = tuple[list[int], list[int]]
"""The pages that were added, and those that were here already."""


@click.command("import", cls=Command)
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(readable=False, allow_dash=True))
@click.option("--notebook", metavar="NAME", help="Put every page here, whatever the files say.")
@click.option("--again", is_flag=True, help="Add pages even if the library has them already.")
@click.option(
    "--as",
    "use",
    type=click.Choice(["auto", "scan", "background"]),
    default="auto",
    help="Images and PDFs become scans, whose writing is searched, or backgrounds, which are only annotated. "
    "[default: auto, a scan unless it is a typeset PDF]",
)
@click.pass_obj
def import_files(
    cli: Invocation, paths: tuple[str, ...], notebook: str | None, again: bool, use: str
) -> None:
    """Add the pages of ink files, images and PDFs. PATH is a file, a folder, or - for standard input.

    Pages that are already here are skipped. A bad file is reported and none of it is added; the other files
    are still read.
    """
    if not paths and sys.stdin.isatty():
        raise click.UsageError("Name files or folders, or pipe a file in.")
    with progress() as bars:
        run = _Import(cli.client, bars, notebook, again, use)
        files = list(
            gather(paths or [STANDARD_INPUT], lambda error: run.fail(error.filename, error.strerror))
        )
        for file in bars.track(files, description="Files"):
            run.take(file)
        run.wait_until_searchable()
    added = set(run.added)
    pages = [page for page in cli.client.pages() if page["page"] in added]
    scan = next((page["page"] for page in pages if page.get("scan")), None)
    if scan and (notice := cli.client.call("page.get", page=scan, brief=True).get("notice")):
        complain(notice)
    cli.report({"pages": pages, "known": run.known, "failed": run.failed}, run.summary())
    if run.failed:
        raise click.exceptions.Exit(ERROR)


@dataclass
class _Import:
    client: Client
    bars: Progress
    notebook: str | None
    again: bool
    use: str
    added: list[int] = field(default_factory=list)
    known: list[int] = field(default_factory=list)
    failed: list[dict[str, str]] = field(default_factory=list)
    passed_over: int = 0

    def take(self, file: Candidate) -> None:
        try:
            with file.on_disk() as path:
                with path.open("rb") as opened:
                    head = opened.read(HEAD_BYTES)
                added, known = (self._document if is_document(head) else self._ink)(path, file)
        except Unreachable:
            raise
        except OSError as error:
            self.fail(file.label, error.strerror)
        except (FormatError, InkdError) as error:
            if isinstance(error, UnknownFormat) and not file.named:
                complain(f"{file.label}: passed over, as it is not an ink file")
                self.passed_over += 1
            else:
                self.fail(file.label, str(error).removeprefix(f"{path}: "))
        else:
            self.added += added
            self.known += known
            already = f", {len(known):,} already here" if known else ""
            result = (
                f"{counted(len(added), 'page')}{already}" if added or known else "it holds no handwriting"
            )
            complain(f"{file.label}: {result}")

    def fail(self, name: str, cause: str | None) -> None:
        complain(f"{name}: {cause}")
        self.failed.append({"file": name, "error": str(cause)})

    def wait_until_searchable(self) -> None:
        self.bars.add_task("Indexing", total=None)
        self.client.sync()

    def summary(self) -> str:
        sentences = [f"Imported {counted(len(self.added), 'page')}."]
        if self.known:
            sentences.append(f"Skipped {counted(len(self.known), 'page')} that inkd already has.")
        if self.passed_over:
            sentences.append(f"Passed over {counted(self.passed_over, 'file')} without ink.")
        if self.failed:
            sentences.append(f"Could not import {counted(len(self.failed), 'file')}.")
        return " ".join(sentences)

    def _ink(self, path: Path, file: Candidate) -> _Outcome:
        def note(message: str) -> None:
            complain(f"{file.label}: {message.removeprefix(f'{path}: ')}")

        task = self.bars.add_task(plain(Path(file.label).name), total=None)
        transfer = None
        try:
            for number, page in enumerate(read_pages(path, note), 1):
                # Not before the first page: a large file may take longer to open than a transfer may idle.
                transfer = transfer or self.client.call("import.begin", again=self.again)["transfer"]
                try:
                    self.client.call(
                        "import.page",
                        transfer=transfer,
                        strokes=[stroke.to_wire() for stroke in page.strokes],
                        notebook=self.notebook or page.notebook or None,
                        title=page.title,
                        address=page.address,
                        extras=extras_to_wire(page),
                    )
                except Unreachable:
                    raise
                except InkdError as error:
                    raise FormatError(f"page {number}: {error}") from None
                self.bars.advance(task)
        finally:
            self.bars.remove_task(task)
        if transfer is None:
            return [], []
        result = self.client.call("import.finish", transfer=transfer)
        return result["pages"], result["known"]

    def _document(self, path: Path, file: Candidate) -> _Outcome:
        if path.stat().st_size > MAX_BYTES:
            raise FormatError(f"a document may have {MAX_BYTES:,} bytes")
        stem = Path(file.path).stem.encode(errors="replace").decode()
        title = None if file.path == STANDARD_INPUT else stem
        pages, known = self.client.add_document(
            path.read_bytes(), notebook=self.notebook, title=title, use=self.use, again=self.again
        )
        return ([], pages) if known else (pages, [])
