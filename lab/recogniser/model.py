"""The network, and its export to ONNX."""

import warnings
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from inkd.recognition.alphabet import ALPHABET, FOREIGN
from inkd.recognition.features import FEATURES, STRIDE

_WIDTH = 160
_PAIR_WIDTH = 80
_IMPOSSIBLE = -50.0


def _windows(frames: Tensor, reach: int) -> Tensor:
    """Each frame beside its neighbours: a convolution as one matrix product, which is fastest on a CPU."""
    padded = functional.pad(frames, (0, 0, reach, reach))
    return torch.cat([padded[:, : -2 * reach], frames, padded[:, 2 * reach :]], 2)


class Block(nn.Module):
    def __init__(self, reach: int) -> None:
        super().__init__()
        self.reach = reach
        self.norm = nn.LayerNorm(_WIDTH)
        self.widen, self.narrow = nn.Linear(3 * _WIDTH, 256), nn.Linear(256, _WIDTH)

    def forward(self, frames: Tensor) -> Tensor:
        change = self.narrow(functional.silu(self.widen(_windows(self.norm(frames), self.reach))))
        if self.training:  # Dropping whole channels of a line costs far less than dropping cells.
            change = change * functional.dropout(change.new_ones(len(change), 1, _WIDTH), 0.1)
        return frames + change


class Recogniser(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.pairs = nn.Linear(3 * 2 * FEATURES, _PAIR_WIDTH)
        self.frames = nn.Linear(3 * _PAIR_WIDTH * STRIDE // 2, _WIDTH)
        self.before = nn.Sequential(Block(1), Block(2), nn.LayerNorm(_WIDTH))
        self.memory = nn.LSTM(_WIDTH, _WIDTH // 2, bidirectional=True, batch_first=True)
        self.after = nn.Sequential(Block(1), nn.LayerNorm(_WIDTH))
        self.second_memory = nn.LSTM(_WIDTH, _WIDTH // 2, bidirectional=True, batch_first=True)
        self.symbols = nn.Linear(2 * _WIDTH, len(ALPHABET))

    def forward(self, features: Tensor) -> tuple[Tensor, Tensor]:
        """Log probabilities of the letters if the ink is Latin, and the log odds that it is not."""
        lines = features.shape[0]
        pairs = functional.silu(self.pairs(_windows(features.reshape(lines, -1, 2 * FEATURES), 1)))
        frames = self.before(self.frames(_windows(pairs.reshape(lines, -1, _PAIR_WIDTH * STRIDE // 2), 1)))
        frames = self.after(frames + 2 * self.memory(frames)[0])
        scores = self.symbols(torch.cat([frames, 2 * self.second_memory(frames)[0]], 2)).float()
        is_foreign = torch.arange(len(ALPHABET)) == FOREIGN
        return scores.masked_fill(is_foreign, _IMPOSSIBLE).log_softmax(2), scores[:, :, FOREIGN]


class _Shipped(nn.Module):
    def __init__(self, recogniser: Recogniser) -> None:
        super().__init__()
        self.recogniser = recogniser

    def forward(self, features: Tensor) -> Tensor:
        letters, odds = self.recogniser(features)
        odds = odds.clamp(-20, 20).unsqueeze(2)
        is_foreign = torch.arange(len(ALPHABET)) == FOREIGN
        return torch.where(is_foreign, -functional.softplus(-odds), letters - functional.softplus(odds))


def export(recogniser: Recogniser, path: Path) -> None:
    draft = path.with_suffix(".draft")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern batches of more than one line.
        torch.onnx.export(
            _Shipped(recogniser).eval(),
            (torch.zeros(1, 16 * STRIDE, FEATURES),),
            str(draft),
            input_names=["features"],
            output_names=["log_probs"],
            dynamic_axes={"features": {1: "steps"}, "log_probs": {1: "frames"}},
            dynamo=False,
        )
    draft.replace(path)
