"""Trains the mark-shape network: python -m lab.marks.train TRAIN_FOLDER"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator

from inkd.proofing.shapes import CARETS_DOWN, CARETS_UP, TRANSPOSES, Symbol, network
from inkd.proofing.shapes.trace import Trace, distances, extent, spaced
from lab.marks import human, synthetic

Example = tuple[Trace, tuple[Symbol, ...]]  # any of the symbols counts as right

_EPOCHS, _BATCH = 12, 128
_CHANNELS, _HIDDEN = (40, 56, 56), 112


def examples(folder: Path, rng: Generator) -> Iterator[Example]:
    for points, symbol in synthetic.marks(2500, seed=1):
        points = _warped(points, rng)
        if rng.random() < 0.12:  # as a coarse digitiser gives it
            points = np.round(points / abs(extent(points)) * rng.uniform(18, 50))
        yield points, (symbol,)
    groups = human.read(folder, held_out=False)

    def some(group: str, count: int) -> Iterator[Trace]:
        return (groups[group][i] for i in rng.integers(len(groups[group]), size=count))

    for group, symbols in human.SHAPES.items():
        for points in some(group, 2200):
            varied, accepted = _varied(_warped(points, rng), symbols, rng)
            yield varied[:: rng.choice([-1, 1])], accepted
    writing = {"letters": 12_000, "words": 9000, "boxes": 250} | dict.fromkeys(human.LOOKALIKES, 300)
    for group, count in writing.items():
        for points in some(group, count):
            yield _warped(points, rng), (Symbol.NONE, *human.LOOKALIKES.get(group, ()))


def _warped(points: Trace, rng: Generator) -> Trace:
    """Bent smoothly, so that the network does not learn the generator's straight sides."""
    size = extent(points)
    phase = (points - points.mean()) / abs(size) * 5 * np.exp(2j * np.pi * rng.random())
    bend = rng.normal(0, 0.025) * size.real * np.sin(phase.real + 7 * rng.random())
    return np.asarray(
        points + bend + 1j * rng.normal(0, 0.035) * size.imag * np.sin(phase.imag + 7 * rng.random())
    )


def _varied(points: Trace, symbols: tuple[Symbol, ...], rng: Generator) -> Example:
    """A real stroke stretched, turned and mirrored, with what it then is."""
    symbol = symbols[0]
    if symbol is Symbol.DELETE and rng.random() < 0.6:
        points = points * np.exp(2j * np.pi * rng.random())
    is_caret = symbols in (CARETS_UP, CARETS_DOWN)
    widest = 1.6 if is_caret or symbol is Symbol.BAR else 3.5
    points = points.real * 0.8 * (widest / 0.8) ** (rng.random() ** 1.5) + 1j * points.imag
    points = points * np.exp(1j * rng.normal(0, 0.07))
    mirrored, flipped = rng.random(2) < 0.5
    points = -points.conj() if mirrored else points
    if is_caret:
        trace, kinds = _caret(points.conj() if symbols == CARETS_DOWN else points, rng)
        accepted = tuple((CARETS_DOWN if flipped else CARETS_UP)[kind] for kind in kinds)
        # A cursive v, with its curls, is a caret only if it looks like one.
        if distances(spaced(trace, 12))[-1] > 1.3 * sum(_sides(trace)):
            accepted += (Symbol.NONE, Symbol.DELETE_SPACE)
        return trace.conj() if flipped else trace, accepted
    if symbol is Symbol.DELETE_SPACE:
        return points, symbols
    return points.conj() if flipped else points, (
        TRANSPOSES[int(mirrored != flipped)],
    ) if symbol in TRANSPOSES else symbols


def _caret(points: Trace, rng: Generator) -> tuple[Trace, list[int]]:
    """An upward caret, often with one side cut short, and which of CARETS_UP it may then be."""
    trace = spaced(points, 100)[:: rng.choice([-1, 1])]
    if rng.random() < 0.5 and 30 < (tip := int(trace.imag.argmin())) < 70:
        trace = trace[int(tip * rng.uniform(0.35, 0.7)) :]
    left, right = _sides(trace)
    short, long = sorted((left, right))
    return trace, [0] * (long < 1.7 * short) + [1 if right > left else 2] * (long >= 1.45 * short)


def _sides(trace: Trace) -> tuple[float, float]:
    left, right = sorted((trace[0], trace[-1]), key=lambda end: end.real)
    tip = trace[(np.abs(trace - left) + np.abs(trace - right)).argmax()]
    return float(abs(tip - left)), float(abs(tip - right))


def train(folder: Path) -> dict[str, torch.Tensor]:
    torch.manual_seed(0)
    strokes, answers = zip(*examples(folder, np.random.default_rng(0)), strict=True)
    rows, whole = (torch.tensor(np.array(part)) for part in zip(*map(network.inputs, strokes), strict=True))
    accepted = torch.tensor([[symbol in answer for symbol in Symbol] for answer in answers])

    sizes, length, width = {}, rows.shape[1], rows.shape[2]
    for n, channels in enumerate(_CHANNELS):
        sizes[f"convolution{n}"], length, width = (3 * width, channels), (length - 1) // 2, channels
    sizes |= {"hidden": (length * width + whole.shape[1], _HIDDEN), "symbols": (_HIDDEN, len(Symbol))}
    weights = {name: torch.randn(size) / size[0] ** 0.5 for name, size in sizes.items()}
    weights |= {f"{name}.bias": torch.zeros(size[1]) for name, size in sizes.items() if name != "symbols"}
    optimiser = torch.optim.AdamW(
        [w.requires_grad_() for w in weights.values()], weight_decay=0.08, fused=True
    )
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, _EPOCHS * -(-len(rows) // _BATCH))
    for epoch in range(_EPOCHS):
        total = 0.0
        for batch in torch.randperm(len(rows)).split(_BATCH):
            chances = network.forward(weights, rows[batch], whole[batch], torch).log_softmax(1)
            # The floor keeps a mislabelled stroke from pulling hard.
            loss = -((chances.exp() * accepted[batch]).sum(1) + 0.003).log().mean() - 0.002 * chances.mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            total += loss.item() * len(batch) / len(rows)
        print(f"epoch {epoch + 1}: loss {total:.4f}", flush=True)
    return weights


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    trained = train(parser.parse_args().folder)
    np.savez_compressed(network.WEIGHTS, **{name: w.detach().half().numpy() for name, w in trained.items()})
