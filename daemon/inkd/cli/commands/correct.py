"""`correct`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from typing import Any

import click

from inkd.cli.invocation import Command, Invocation, failing_on
from inkd.cli.saving import Destination, format_option, output_option
from inkd.cli.text import complain, counted
from inkd.formats import Format, FormatError, format_for_output, read_pages
from inkd.ink import Fix, Page, Stroke
from inkd.proofing import proofread


@click.command(cls=Command)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@output_option
@format_option
@click.pass_obj
def correct(cli: Invocation, file: Path, output: str, name: str | None) -> None:
    """Carry out the proofreading marks in a file. It needs no daemon, and stores nothing.

    Without -o the pages go to standard output, in the format of FILE, or as InkML if inkd only reads that.
    """
    formats: list[Format] = []
    report: list[dict[str, Any]] = []
    pages = read_pages(file, complain, formats.append)

    def corrected(first: Page) -> Iterator[tuple[int, Page]]:
        for number, page in enumerate(chain([first], pages), 1):
            proof = proofread(page.strokes, page.rejected)
            report.append({"page": number, "corrections": list(map(asdict, proof.corrections))})
            yield number, _in_view(page, proof.view)

    with failing_on(FormatError):
        if (first := next(pages, None)) is None:
            raise click.ClickException(f"{file} holds no handwriting")
        if output != "-" and _would_replace(Path(output), file):
            raise click.ClickException(f"that would replace the original, {file}; name another place with -o")
        usual = formats[0] if formats[0].write else format_for_output(Path(), "inkml")
        files = Destination.of(output, name, usual).save(corrected(first))
    actions = Counter(each["action"] for page in report for each in page["corrections"])
    made = counted(actions.total(), "correction")
    if actions:
        made += f" ({', '.join(f'{count} {action}' for action, count in actions.items())})"
    if files:
        words = f"Made {made}, and saved {counted(len(report), 'page')} in {output}."
        cli.report({"pages": report, "files": files}, words)


def _in_view(page: Page, view: Sequence[tuple[int, Stroke]]) -> Page:
    """The page with only these strokes, and the owner's decisions numbered to match."""

    def places(numbers: Sequence[int]) -> tuple[int, ...]:
        return tuple(place for place, (number, _) in enumerate(view) if number in numbers)

    shown = {number for number, _ in view}
    fixes = [Fix(places(fix.strokes), fix.text) for fix in page.fixes if shown.issuperset(fix.strokes)]
    return replace(page, strokes=[stroke for _, stroke in view], fixes=fixes, rejected=places(page.rejected))


def _would_replace(output: Path, original: Path) -> bool:
    targets = output.glob("page-*") if output.is_dir() else [output]
    return any(target.exists() and target.samefile(original) for target in targets)
