"""Trains the classifier on fresh samples at every step, and writes it with 8-bit weights.

python -m lab.cjk.train TRAIN HANZI_WRITER_DATA OUT.npz
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from inkd.cjk.features import FEATURES
from lab.cjk.samples import CHINESE, JAPANESE, Samples

HIDDEN, NARROW = 1024, 192
BATCH = 1024
RATE = 3e-3
SAVE_EVERY = 250


def network(outputs: int) -> Any:
    return nn.Sequential(
        nn.Linear(FEATURES, HIDDEN),
        nn.BatchNorm1d(HIDDEN),
        nn.ReLU(),
        nn.Linear(HIDDEN, NARROW),
        nn.BatchNorm1d(NARROW),
        nn.Linear(NARROW, outputs),
    )


def export(model: Any, characters: list[str], path: Path) -> None:
    fuse = nn.utils.fuse_linear_bn_eval
    model.eval()
    layers = [fuse(model[0], model[1]), fuse(model[3], model[4]), model[5]]
    model.train()
    arrays: dict[str, Any] = {"characters": np.array([ord(c) for c in characters], np.int32)}
    arrays |= {"japanese": np.isin(characters, [*JAPANESE]), "chinese": np.isin(characters, [*CHINESE])}
    for i, layer in enumerate(layers):
        weights = layer.weight.detach().numpy().T
        scales = arrays[f"scales{i}"] = np.abs(weights).max(0) / 127
        arrays[f"weights{i}"] = np.round(weights / scales).astype(np.int8, order="C")
        arrays[f"biases{i}"] = layer.bias.detach().numpy()
    np.savez_compressed(path, **arrays)


def train(samples: Samples, steps: int, out: Path) -> None:
    torch.manual_seed(0)
    rng, model = np.random.default_rng(0), network(len(samples.characters) + 1)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, RATE, total_steps=steps, pct_start=0.05, anneal_strategy="linear", cycle_momentum=False
    )
    for step in range(1, steps + 1):
        features, labels = samples.draw(BATCH, rng)
        # One shape for every batch, or each would compile its own kernels.
        rows = np.resize(rng.permutation(len(labels)), BATCH)
        with torch.autocast("cpu", torch.bfloat16):
            logits = model(torch.from_numpy(features[rows]))
        loss = nn.functional.cross_entropy(logits, torch.from_numpy(labels[rows]))
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        if step % SAVE_EVERY == 0 or step == steps:
            export(model, samples.characters, out)
            print(f"step {step}: loss {loss.item():.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path, help="the folder of Latin writing and drawings")
    parser.add_argument("hanzi", type=Path, help="the folder of the npm package hanzi-writer-data")
    parser.add_argument("out", type=Path)
    parser.add_argument("--steps", type=int, default=3000)
    arguments = parser.parse_args()
    if not (arguments.hanzi / "一.json").exists():
        parser.error(f"{arguments.hanzi} does not hold hanzi-writer-data")
    torch.set_flush_denormal(True)
    train(Samples(arguments.train, arguments.hanzi), arguments.steps, arguments.out)


if __name__ == "__main__":
    main()
