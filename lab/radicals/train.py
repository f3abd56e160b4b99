"""Trains the network that finds radicals in ink, and writes it with the characters' decompositions.

python -m lab.radicals.train HANZI_WRITER_DATA daemon/inkd/cjk/radicals.npz
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import nn

from inkd.cjk.features import FEATURES, Singles, describe
from inkd.cjk.radicals import Radicals, coded
from lab.cjk import templates
from lab.cjk.distortion import Glyphs, distorted, joined, reordered
from lab.radicals import inventory

HIDDEN, NARROW = 640, 224
BATCH = 512
FRESH = 256
"""Samples made for each step. Making one costs more than learning from it, so each is used twice."""
RATE = 4e-3
HANDS = 8


def written(forms: Glyphs, chosen: Any, rng: Generator) -> Singles:
    paths = joined(reordered(distorted(forms.take(chosen), rng), rng), rng)
    return describe(paths, np.zeros(len(chosen)))


def trained(characters: str, shares: Singles, steps: int, rng: Generator) -> dict[str, Any]:
    drawn = list(templates.kanjivg(characters, variants=True))
    drawn = [
        form._replace(strokes=[templates.simplified(stroke, tolerance) for stroke in form.strokes])
        for tolerance in (0.012, 0.04)
        for form in drawn
    ]
    forms, labels = Glyphs.of(drawn), np.array([characters.index(form.character) for form in drawn])
    chances = np.array([1 if inventory.is_common(form.character) else 0.3 for form in drawn])
    chances *= (1 + 3 * (forms.counts <= 4)) / np.bincount(labels)[labels]
    model: Any = nn.Sequential(
        *(nn.Linear(FEATURES, HIDDEN), nn.BatchNorm1d(HIDDEN), nn.ReLU()),
        *(nn.Linear(HIDDEN, NARROW), nn.BatchNorm1d(NARROW), nn.ReLU()),
        nn.Linear(NARROW, shares.shape[1]),
    )
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, RATE, steps, pct_start=0.05, anneal_strategy="linear"
    )
    order = rng.choice(len(drawn), 200 * FRESH, p=chances / chances.sum())
    pool = np.concatenate([written(forms, chosen, rng) for chosen in order.reshape(-1, FRESH)])
    for step, chosen in enumerate(rng.choice(len(drawn), (steps, FRESH), p=chances / chances.sum())):
        renewed = (step * FRESH + np.arange(FRESH)) % len(order)
        order[renewed], pool[renewed] = chosen, written(forms, chosen, rng)
        rows = rng.integers(len(order), size=BATCH)
        with torch.autocast("cpu", torch.bfloat16):
            logits = model(torch.from_numpy(pool[rows]))
        loss = nn.functional.cross_entropy(logits.float(), torch.from_numpy(shares[labels[order[rows]]]))
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        optimiser.step()
        schedule.step()
        if step % 200 == 0:
            print(f"step {step}: loss {loss.item():.3f}", flush=True)
    return quantised(model.eval())


def quantised(model: Any) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    for n, layer in enumerate([*(nn.utils.fuse_linear_bn_eval(*model[i : i + 2]) for i in (0, 3)), model[6]]):
        weights = layer.weight.detach().numpy().T
        scales = np.abs(weights).max(0) / 63
        parts = {"weights": np.rint(weights / scales).astype(np.int8, order="C"), "scales": scales}
        arrays |= {
            f"{name}{n}": part for name, part in (parts | {"biases": layer.bias.detach().numpy()}).items()
        }
    return arrays


def tables(codes: Sequence[inventory.Code]) -> tuple[str, Singles, dict[str, Any]]:
    """The characters, each one's share for every code, and what the model's file says of both."""
    characters = "".join(sorted({text for code in codes for text in code.shares}))
    shares = np.zeros((len(characters), len(codes)), np.float32)
    for n, code in enumerate(codes):
        shares[[characters.index(text) for text in code.shares], n] = list(code.shares.values())
    shares /= shares.sum(1, keepdims=True)
    arrays = {
        "names": np.array([code.radical for code in codes]),
        "profiles": np.array([code.profile for code in codes], np.float32),
        "usual_shares": (shares.sum(0) / (shares > 0).sum(0)).astype(np.float32),
        "characters": np.array([*map(ord, characters)], np.int32),
        "decompositions": coded(shares),
    }
    return characters, shares, arrays


def add_chinese(path: Path, hanzi: Path, rng: Generator) -> None:
    """KanjiVG lacks simplified forms. Their decomposition is what the network finds in their templates."""
    radicals, arrays = Radicals(path), dict(np.load(path))
    lacking = "".join(text for text in templates.GB_1 + templates.GB_2 if radicals.decompose(text) is None)
    drawn = list(templates.hanzi_writer(lacking, hanzi))
    forms, batches = Glyphs.of(drawn), np.array_split(np.arange(len(drawn)), 20)
    rows = [
        coded(np.mean([radicals.shares(written(forms, b, rng)) for _ in range(HANDS)], 0)) for b in batches
    ]
    arrays["characters"] = np.array([*arrays["characters"], *(ord(f.character) for f in drawn)], np.int32)
    arrays["decompositions"] = np.concatenate([arrays["decompositions"], *rows])
    np.savez_compressed(path, **arrays)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hanzi", type=Path, help="the folder of the npm package hanzi-writer-data")
    parser.add_argument("out", type=Path)
    parser.add_argument("--steps", type=int, default=2500)
    arguments = parser.parse_args()
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(0)
    characters, shares, arrays = tables(inventory.codes(inventory.characters()))
    np.savez_compressed(arguments.out, **arrays, **trained(characters, shares, arguments.steps, rng))
    add_chinese(arguments.out, arguments.hanzi, rng)


if __name__ == "__main__":
    main()
