"""`scans` and its subcommands."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from inkd.cli import ERROR
from inkd.cli.display import console, print_table, progress
from inkd.cli.gathering import Candidate, gather
from inkd.cli.invocation import Group, Invocation
from inkd.cli.text import complain, counted, file_stem, plain, print_json
from inkd.client import Client, InkdError, PageSummary, Unreachable

_POLL_SECONDS = 0.25
_TRANSCRIPTS = (".xml", ".tsv")

_collection = click.option(
    "--notebook", metavar="NAME", help="The collection [default: the only one with transcriptions]."
)


@click.group(cls=Group)
def scans() -> None:
    """Load and compare transcriptions of scans, and learn to read their hand."""


@scans.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(readable=False))
@click.option("--page", type=int, help="The scan that the one file belongs to.")
@click.option("--notebook", metavar="NAME", help="Look for the scans only here.")
@click.option("--author", metavar="NAME", help="Keep it beside the page's own transcription, to compare.")
@click.option("--replace", is_flag=True, help="Overwrite a transcription that is there.")
@click.pass_obj
def load(
    cli: Invocation,
    paths: tuple[str, ...],
    page: int | None,
    notebook: str | None,
    author: str | None,
    replace: bool,
) -> None:
    """Load transcriptions: PAGE XML, or tab-separated rows of x0 y0 x1 y1 text. PATH may be a folder.

    A file belongs to the scan whose title is the file's name, or that of the image it names.
    """
    from inkd.formats import FormatError
    from inkd.ink import InkError

    loaded, failed = [], []

    def fail(name: str, cause: object) -> None:
        complain(f"{name}: {cause}")
        failed.append({"file": name, "error": str(cause)})

    found = gather(paths, lambda error: fail(error.filename, error.strerror))
    files = [file for file in found if file.named or file.path.lower().endswith(_TRANSCRIPTS)]
    if not files or (page is not None and len(files) > 1):
        raise click.UsageError("--page takes one file." if files else "There is no .xml or .tsv file there.")
    candidates = [each for each in cli.client.pages(notebook) if each.get("scan")]
    for file in files:
        try:
            loaded.append(_load(cli.client, file, page, candidates, author, replace))
        except Unreachable:
            raise
        except OSError as error:
            fail(file.label, error.strerror or error)
        except (FormatError, InkError, InkdError, click.ClickException) as error:
            fail(file.label, error)
    cli.report({"pages": loaded, "failed": failed}, f"Loaded {counted(len(loaded), 'transcription')}.")
    if failed:
        raise click.exceptions.Exit(ERROR)


def _load(
    daemon: Client,
    file: Candidate,
    page: int | None,
    among: list[PageSummary],
    author: str | None,
    replace: bool,
) -> int:
    from inkd.formats import corpus
    from inkd.ink import transcription_from_wire, transcription_to_wire

    with file.on_disk() as path:
        transcript = corpus.read(path)
    if not transcript.lines:
        raise click.ClickException("it holds no lines")
    scan = _scan_for(among, page, {Path(file.path).stem, transcript.image} - {""})
    number, lines = scan["page"], transcript.fitted(scan["background"]["box"][2])
    if not replace and (author or "").strip() in scan.get("authors", ()):
        if transcription_from_wire(daemon.transcription(number, author)["lines"]) == lines:
            return number
        raise click.ClickException(f"page {number} is transcribed already; give --replace, or --author")
    daemon.call("scan.transcribe", page=number, lines=transcription_to_wire(lines), author=author)
    scan["authors"] = [*scan.get("authors", ()), (author or "").strip()]
    return number


def _scan_for(among: list[PageSummary], page: int | None, names: set[str]) -> PageSummary:
    if page is not None:
        found = [each for each in among if each["page"] == page]
        wanted = f"is page {page}"
    else:
        found = [each for each in among if names & {each["title"], file_stem(each["page"], each["title"])}]
        wanted = f"has the title {' or '.join(sorted(names))}; import the image first, or give --page"
    if not found:
        raise click.ClickException(f"no scan {wanted}")
    if len(found) > 1:
        numbers = ", ".join(str(each["page"]) for each in found)
        raise click.ClickException(f"it fits the pages {numbers}; give --page or --notebook")
    return found[0]


@scans.command()
@click.argument("page", type=int)
@click.argument("author")
@click.argument("other", default="")
@click.pass_obj
def compare(cli: Invocation, page: int, author: str, other: str) -> None:
    """Count the edits between two transcriptions of a scan. Without OTHER, that is the page's own."""
    result = cli.client.call("scan.compare", page=page, author=author, other=other)
    if not cli.json and (differing := [line for line in result["lines"] if line["distance"]]):
        rows = ([line["distance"], line["text"], line["other"]] for line in differing)
        print_table(["edits", plain(author) or "own", plain(other) or "own"], rows)
    cli.report(result, f"{counted(result['distance'], 'edit')} in {counted(result['length'], 'symbol')}.")


@scans.command()
@_collection
@click.pass_obj
def train(cli: Invocation, notebook: str | None) -> None:
    """Learn a collection's hand from its transcriptions, then read all its scans."""
    result = _run(cli, "scan.train", notebook)
    with progress() as bars:
        bars.add_task("Reading the scans", total=None)
        cli.client.sync()
    best = result["best"]
    learned = f"Learned {counted(result['words'], 'word')} from {counted(result['pages'], 'page')}."
    known = "" if best["known"] is None else f", and {best['known']:.1%} of those that occur in training"
    cli.report(
        result,
        f"{learned} The best is {best['method']} on {best['features']}"
        f"{' with synthetic data' if best['synthetic'] else ''}: in folds split by {best['split']} "
        f"it read {best['overall']:.1%} of all words{known}.",
    )


@scans.command()
@_collection
@click.pass_obj
def evaluate(cli: Invocation, notebook: str | None) -> None:
    """Compare features and classifiers on a collection's transcriptions, by cross-validation."""
    result = _run(cli, "scan.evaluate", notebook)
    if cli.json:
        print_json(result)
        return
    rows = (
        [row["unit"], row["method"], row["features"], "yes" if row["synthetic"] else "no"]
        + ["" if share is None else f"{share:.1%}" for share in (row["known"], row["overall"])]
        for row in result["rows"]
    )
    print_table(["reads", "method", "features", "synthetic", "known words", "all words"], rows)
    splits = " or ".join(sorted({row["split"] for row in result["rows"]}))
    print(
        f"Of {counted(result['pages'], 'page')}, in folds split by {splits}. Known words occur in training."
    )


def _run(cli: Invocation, method: str, notebook: str | None) -> dict[str, Any]:
    daemon = cli.client
    job = daemon.call(method, notebook=notebook or _only_collection(daemon))["job"]
    try:
        status = _follow(daemon, job)
    except KeyboardInterrupt:
        with suppress(InkdError), Client(cli.socket) as fresh:
            fresh.call("scan.cancel", job=job)
        raise
    if status["state"] != "done":
        raise click.ClickException(status.get("error", "it was cancelled"))
    return dict(status["result"])


def _follow(daemon: Client, job: int) -> dict[str, Any]:
    """Without a terminal, each stage gets a line."""
    with progress() as bars:
        bar, stage, is_terminal = bars.add_task("", total=None), None, console(stderr=True).is_terminal
        while (status := daemon.call("scan.job", job=job))["state"] == "running":
            bars.update(
                bar, description=status["stage"], completed=status["done"], total=status["total"] or None
            )
            if status["stage"] != stage and status["total"] and not is_terminal:
                complain(f"{status['done']}/{status['total']} {status['stage']}")
            stage = status["stage"]
            time.sleep(_POLL_SECONDS)
    return dict(status)


def _only_collection(daemon: Client) -> str:
    names = sorted({page["notebook"] for page in daemon.pages() if "" in page.get("authors", ())})
    if not names:
        raise click.ClickException("no scan is transcribed; type some in the web page, or use `scans load`")
    if len(names) > 1:
        raise click.UsageError(f"Choose a collection with --notebook: {plain(', '.join(names))}.")
    return names[0]
