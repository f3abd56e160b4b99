"""Trains the network. Run it again to go on from the last checkpoint.

python -m lab.recogniser.train DATA/train WORK
"""

import argparse
import copy
import itertools
import random
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from inkd.recognition.alphabet import ALPHABET, BLANK
from inkd.recognition.features import FEATURES, STRIDE, padded_length, trace
from lab.recogniser.compose import Composer, Line
from lab.recogniser.corpus import read_corpora
from lab.recogniser.model import Recogniser, export

_STEPS_A_BATCH = 18_000
_LONGEST = 3_000
_RATE = 3e-3
_WARM_UP = 0.15
_COOLING_SHARE = 0.5
_AVERAGING = 0.02


class Batch(NamedTuple):
    features: Tensor
    frames: Tensor
    texts: list[str | None]


def batches(lines: Iterable[Line], seed: int) -> list[Batch]:
    traced = [(trace(ink.points.real, ink.points.imag, ink.starts).features, text) for ink, text in lines]
    by_length: dict[int, list[tuple[np.ndarray, str | None]]] = {}
    pick = random.Random(seed)
    for features, text in pick.sample(traced, len(traced)):
        if len(features) < _LONGEST:
            by_length.setdefault(-(-padded_length(len(features)) // 32) * 32, []).append((features, text))
    made = []
    for length, alike in by_length.items():
        size = min(_STEPS_A_BATCH // length, 128)
        for group in (alike[first : first + size] for first in range(0, len(alike), size)):
            padded = np.zeros((len(group), length, FEATURES), np.float32)
            for row, (features, _) in zip(padded, group, strict=True):
                row[: len(features)] = features
            frames = torch.tensor([padded_length(len(features)) // STRIDE for features, _ in group])
            made.append(Batch(torch.from_numpy(padded).bfloat16(), frames, [text for _, text in group]))
    return pick.sample(made, len(made))


def loss_of(model: Recogniser, batch: Batch) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16):
        letters, odds = model(batch.features)
    texts = [text or "" for text in batch.texts]
    foreign = torch.tensor([text is None for text in batch.texts])
    lengths = torch.tensor([len(text) for text in texts])
    symbols = torch.tensor([ALPHABET.index(letter) for letter in "".join(texts)], dtype=torch.long)
    reading = functional.ctc_loss(
        letters.transpose(0, 1), symbols, batch.frames, lengths, BLANK, "none", zero_infinity=True
    )
    inside = torch.arange(odds.shape[1]) < batch.frames[:, None]
    script = functional.softplus(torch.where(foreign[:, None], -odds, odds))
    return ((reading * ~foreign).sum() + 0.1 * (script * inside).sum()) / 1000


def error_rate(model: Recogniser, held_out: list[Batch]) -> float:
    errors = letters = 0
    for batch in held_out:
        with torch.no_grad(), torch.autocast("cpu", torch.bfloat16):
            best = model(batch.features)[0].argmax(2).tolist()
        for path, text in zip(best, batch.texts, strict=True):
            read = "".join(ALPHABET[symbol] for symbol, _ in itertools.groupby(path) if symbol != BLANK)
            errors, letters = errors + Levenshtein.distance(read, text or ""), letters + len(text or "")
    return errors / letters


def optimisers_of(model: Recogniser) -> list[torch.optim.Optimizer]:
    """Muon for the inner matrices, which reaches a given error in far fewer steps than Adam."""
    inner: list[Tensor] = []
    outer: list[Tensor] = []
    for name, weights in model.named_parameters():
        (inner if weights.ndim == 2 and not name.startswith(("pairs", "symbols")) else outer).append(weights)
    return [
        torch.optim.Muon(inner, _RATE, weight_decay=0.08, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(outer, _RATE, (0.9, 0.98), weight_decay=0.0, fused=True),
    ]


def train(data: Path, work: Path, epochs: int) -> None:
    torch.manual_seed(0)
    corpus, unseen = read_corpora(data)
    held_out = batches(Composer(unseen, 0).plain(), 0)
    model = Recogniser()
    average, optimisers = copy.deepcopy(model).eval(), optimisers_of(model)
    parts, checkpoint, done = [model, average, *optimisers], work / "checkpoint.pt", 0
    if checkpoint.exists():
        done, states = torch.load(checkpoint, weights_only=True)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    for epoch in range(done, epochs):
        began, total = time.monotonic(), 0.0
        todo = batches(Composer(corpus, epoch).epoch(), epoch)
        for number, batch in enumerate(todo, 1):
            progress = epoch + number / len(todo)
            rate = _RATE * min(progress / _WARM_UP, 1, (1 - progress / epochs) / _COOLING_SHARE + 0.01)
            loss = loss_of(model, batch)
            loss.backward()
            torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = rate
                optimiser.step()
                optimiser.zero_grad()
            total += loss.item()
            for mean, weights in zip(average.parameters(), model.parameters(), strict=True):
                mean.data.lerp_(weights.data, _AVERAGING / min(epoch + 1, 5))
        torch.save((epoch + 1, [part.state_dict() for part in parts]), work / "draft.pt")
        (work / "draft.pt").replace(checkpoint)
        export(average, work / "latin.onnx")
        print(
            f"epoch {epoch + 1}: loss {total / len(todo):.3f}, errors on held-out writers "
            f"{error_rate(average, held_out):.2%}, {len(todo)} steps in {time.monotonic() - began:.0f} s",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds words, lines, characters and doodles.jsonl.gz")
    parser.add_argument("work", type=Path, help="for the checkpoint and latin.onnx")
    parser.add_argument("--epochs", type=int, default=12)
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    torch.set_num_threads(options.threads)
    options.work.mkdir(parents=True, exist_ok=True)
    train(options.data, options.work, options.epochs)


if __name__ == "__main__":
    main()
