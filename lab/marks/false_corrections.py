"""Counts the corrections found on pages that have no marks.

python -m lab.marks.false_corrections notebooks/*.jsonl.gz diagrams.jsonl.gz
"""

import statistics
import time
from pathlib import Path

import click

from inkd.formats import read_pages
from inkd.proofing import proofread


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(files: tuple[Path, ...]) -> None:
    for path in files:
        found, seconds = 0, []
        for number, page in enumerate(read_pages(path)):
            start = time.process_time()
            corrections = proofread(page.strokes).corrections
            seconds.append(time.process_time() - start)
            found += len(corrections)
            for correction in corrections:
                click.echo(f"  page {number}: {correction.action} by strokes {correction.mark}")
        median = 1000 * statistics.median(seconds)
        click.echo(f"{path.name}: {found} in {len(seconds)} pages, median {median:.0f} ms of CPU a page")


if __name__ == "__main__":
    main()
