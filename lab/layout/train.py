"""Train the layout network: python -m lab.layout.train DATA/train"""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import click
import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from inkd.layout.graph import Graph, describe
from inkd.layout.network import ROUNDS, WEIGHTS, forward
from inkd.layout.traces import Ids, Traces
from lab.layout.corpus import Corpus
from lab.layout.pages import DRAWING, compose

STATE, LINK = 64, 32
PAGES_A_STEP = 8


class Example(NamedTuple):
    graph: Graph
    lines: Ids
    mirrored: bool


def examples(corpus: Corpus, count: int, rng: Random) -> Iterator[Example]:
    for _ in range(count):
        strokes, mirrored = compose(corpus, rng)
        paths, lines = zip(*strokes, strict=True)
        yield Example(describe(Traces.of(paths)), np.array(lines), mirrored)


def initial_weights(graph: Graph) -> dict[str, Any]:
    shapes = {
        "shape": (graph.strokes.shape[-1], STATE),
        "stroke": (STATE, STATE),
        "pair": (graph.pairs.shape[-1], LINK),
        "unary": (STATE, 4),
        "binary": (LINK, 2),
    }
    for n in range(ROUNDS):
        shapes |= {
            f"own{n}": (STATE, LINK),
            f"other{n}": (STATE, LINK),
            f"update{n}": (STATE + 4 * LINK, STATE),
        }
    biases = {f"{name}.bias": torch.zeros(outputs) for name, (_, outputs) in shapes.items()}
    shapes |= {f"link{n}": (LINK, LINK) for n in range(ROUNDS)}
    return {name: torch.randn(shape) * 0.8 / shape[0] ** 0.5 for name, shape in shapes.items()} | biases


def losses(weights: dict[str, Any], batch: list[Example]) -> Any:
    """For kinds, pairs of kinds, pairs in a line, progress and handedness."""

    def joined(arrays: Any) -> Any:
        return torch.from_numpy(np.concatenate(list(arrays)))

    graphs = [page.graph for page in batch]
    starts = np.cumsum([0] + [len(page.lines) for page in batch[:-1]])
    neighbours = joined(graph.neighbours + start for graph, start in zip(graphs, starts, strict=True))
    own, pairs = forward(
        weights, joined(g.strokes for g in graphs), neighbours, joined(g.pairs for g in graphs), torch
    )
    lines = joined(page.lines for page in batch)
    mirrored = joined(np.full(len(page.lines), page.mirrored, np.float32) for page in batch)
    progress = torch.view_as_real(joined(g.frame.conj() for g in graphs)).float() * (
        1 - 2 * mirrored[:, None]
    )
    text = lines != DRAWING
    # Lines are only ever followed from a stroke to the one before it.
    before = neighbours[:, 0]
    return torch.stack(
        [
            cross_entropy(own[:, 0], text.float()),
            0.3 * cross_entropy(pairs[..., 0], (text[:, None] == text[neighbours]).float()),
            (cross_entropy(pairs[:, 0, 1], (lines == lines[before]).float(), reduction="none") * text).mean(),
            0.4 * (((own[:, 2:] - progress) ** 2).sum(1) * text).mean(),
            0.1 * (cross_entropy(own[:, 1], mirrored, reduction="none") * text).mean(),
        ]
    )


def fit(pages: list[Example], steps: int, rng: Random) -> dict[str, Any]:
    weights = {name: tensor.requires_grad_() for name, tensor in initial_weights(pages[0].graph).items()}
    optimiser = torch.optim.AdamW(weights.values(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, total_steps=steps, pct_start=0.1)
    recent = []
    for step in range(1, steps + 1):
        loss = losses(weights, rng.choices(pages, k=PAGES_A_STEP))
        optimiser.zero_grad()
        loss.sum().backward()
        torch.nn.utils.clip_grad_norm_(weights.values(), 1.0)
        optimiser.step()
        schedule.step()
        recent.append(loss.detach().numpy())
        if step % 250 == 0:
            click.echo(f"step {step}: losses {np.mean(recent[-250:], axis=0).round(4)}")
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--pages", type=click.IntRange(1), default=7000, show_default=True)
@click.option("--steps", type=click.IntRange(20), default=7000, show_default=True)
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), default=WEIGHTS)
def main(data: Path, pages: int, steps: int, output: Path) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    rng = Random(0)
    np.savez(output, **fit(list(examples(Corpus.read(data), pages, rng)), steps, rng))


if __name__ == "__main__":
    main()
