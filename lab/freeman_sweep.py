"""Sweeps the Freeman methods' grid width and threshold, and plots them as Mahmood does."""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
from matplotlib.figure import Figure
from rich.progress import track

from inkd.search.methods import METHODS
from lab.ink_search import measure_search
from lab.notebooks import read_notebooks

EDITS_A_CODE = np.arange(0.20, 0.605, 0.01)


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--grid", "grids", type=float, multiple=True, default=(0.13, 0.21, 0.3, 0.5), show_default=True)
@click.option("--queries", default=300, show_default=True, help="The most for each writer.")
@click.option("-o", "--output", type=click.Path(path_type=Path), default="freeman.png", show_default=True)
def main(file: Path, grids: Sequence[float], queries: int, output: Path) -> None:
    notebooks = read_notebooks(file)
    figure = Figure(figsize=(12, 7), layout="constrained")
    methods = [name for name, method in METHODS.items() if method.grid]
    columns = dict(zip(methods, figure.subplots(2, len(methods)).T, strict=True))
    for method, grid in track([(method, grid) for method in columns for grid in grids], "Sweeping"):
        tally = measure_search(notebooks, method, grid, queries)
        precision, recall, f1 = tally.curves(1 - EDITS_A_CODE)
        best = f1.argmax()
        click.echo(
            f"{method} {grid} mm: map {tally.mean_average_precision:.2f}, F1 {f1[best]:.2f} (precision "
            f"{precision[best]:.2f}, recall {recall[best]:.2f}) at {EDITS_A_CODE[best]:.2f} edits a code"
        )
        above, below = columns[method]
        above.plot(recall[recall > 0], precision[recall > 0], ".-", label=f"{grid} mm")
        above.set(title=method, xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.02))
        above.legend()
        below.plot(EDITS_A_CODE, f1, ".-")
        below.set(xlabel="threshold (edits a code)", ylabel="F1", ylim=(0, 1))
    figure.savefig(output, dpi=80)


if __name__ == "__main__":
    main()
