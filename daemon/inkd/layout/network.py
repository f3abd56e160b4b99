"""A small graph network that scores strokes and pairs of neighbours. `lab.layout.train` makes its weights."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from inkd.ink import Floats
from inkd.layout.graph import Graph
from inkd.layout.traces import Points

WEIGHTS = Path(__file__).with_name("weights.npz")
ROUNDS = 3


@dataclass(frozen=True)
class Scores:
    """Log odds for each stroke or pair, and `progress`: the way a stroke's line goes, longer when surer."""

    text: Floats
    right_to_left: Floats
    progress: Points
    same_kind: Floats
    follows: Floats


def score(graph: Graph) -> Scores:
    own, pairs = (
        part.astype(float) for part in forward(_weights(), graph.strokes, graph.neighbours, graph.pairs)
    )
    return Scores(
        own[:, 0], own[:, 1], (own[:, 2] + 1j * own[:, 3]) * graph.frame, pairs[..., 0], pairs[:, 0, 1]
    )


def forward(
    weights: Mapping[str, Any], strokes: Any, neighbours: Any, pairs: Any, xp: Any = np
) -> tuple[Any, Any]:
    """Training passes tensors, and torch as `xp`."""

    def layer(name: str, values: Any) -> Any:
        return values @ weights[name] + weights[f"{name}.bias"]

    def positive(values: Any) -> Any:
        return values.clip(0, None) if xp is np else values.relu()

    state = positive(layer("stroke", positive(layer("shape", strokes))))
    links = positive(layer("pair", pairs))
    for n in range(ROUNDS):
        heard = layer(f"other{n}", state)[neighbours] + layer(f"own{n}", state)[:, None]
        links = positive(links @ weights[f"link{n}"] + heard)
        summary = [state, links[:, 0], links[:, 1], links[:, 2:8].mean(1), links[:, 8:].mean(1)]
        state = state + positive(layer(f"update{n}", xp.concatenate(summary, 1)))
    return layer("unary", state), layer("binary", links)


@cache
def _weights() -> dict[str, Any]:
    with np.load(WEIGHTS) as arrays:
        return dict(arrays)
