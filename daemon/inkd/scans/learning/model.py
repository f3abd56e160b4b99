"""A collection's trained model: reading with it, and its file, a ZIP of plain arrays with a JSON outline."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from inkd.scans.learning import calibration
from inkd.scans.learning.classifiers import Embedding, Perceptron, Svm
from inkd.scans.learning.comparison import Reader, Row
from inkd.scans.learning.corpus import LearningError, cut, describe
from inkd.scans.learning.features import HEIGHT
from inkd.scans.learning.hmm import Hmm
from inkd.scans.learning.layers import Linear, Network
from inkd.scans.result import Grey, Indices, Plane

_FORMAT = 1
_LARGEST = 400 << 20
_GUESSES = 5
_LEAST_PROBABILITY = 0.01
Guesses = list[tuple[str, float]]


@dataclass(frozen=True, eq=False)
class Model:
    row: Row
    """How it did in cross-validation."""
    vocabulary: list[str]
    counts: Indices
    stretch: float
    readers: list[Reader]
    weights: Plane

    def read(self, grey: Grey, lines: Sequence[Sequence[Sequence[float]]]) -> list[list[Guesses]]:
        """For each word box of each line, its likeliest texts and their probabilities, best first."""
        boxes = [box for line in lines for box in line]
        guesses = iter(self._guess(cut(grey, boxes)) if boxes else [])
        return [[next(guesses) for _ in line] for line in lines]

    def _guess(self, images: Sequence[Grey]) -> list[Guesses]:
        samples = [describe(image, self.stretch) for image in images]
        verdicts = [reader.judge(samples) for reader in self.readers]
        found = calibration.evidence(verdicts, self.vocabulary, self.counts)
        chances = calibration.probabilities(found, self.weights)
        return [
            [
                (texts[rank], float(row[rank]))
                for rank in np.argsort(-row)[:_GUESSES]
                if row[rank] >= _LEAST_PROBABILITY and image.any()
            ]
            for image, texts, row in zip(images, found.texts, chances, strict=True)
        ]

    def to_bytes(self) -> bytes:
        arrays: dict[str, Any] = {}
        outline = json.dumps({"format": _FORMAT, "model": _flatten(self, arrays)})
        file = io.BytesIO()
        np.savez(file, outline=np.frombuffer(outline.encode(), np.uint8), **arrays)
        return file.getvalue()


_PARTS = {part.__name__: part for part in (Model, Row, Svm, Perceptron, Hmm, Embedding, Linear, Network)}


def _flatten(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray):
        arrays[name := str(len(arrays))] = value
        return {"array": name}
    if isinstance(value, list):
        return [_flatten(each, arrays) for each in value]
    if isinstance(value, Row):
        return {"part": "Row", "fields": value._asdict()}
    if is_dataclass(value):
        members = {field.name: _flatten(getattr(value, field.name), arrays) for field in fields(value)}
        return {"part": type(value).__name__, "fields": members}
    return value


def _build(outline: Any, arrays: Any) -> Any:
    if isinstance(outline, list):
        return [_build(each, arrays) for each in outline]
    if not isinstance(outline, dict):
        return outline
    if "array" not in outline:
        return _PARTS[outline["part"]](
            **{name: _build(each, arrays) for name, each in outline["fields"].items()}
        )
    if not np.isfinite(array := arrays[outline["array"]]).all():
        raise ValueError("it holds a number that is not finite")
    return array


def _check(model: Model) -> None:
    """A trial reading shows that the arrays fit each other."""
    if not all(isinstance(text, str) for text in model.vocabulary) or not 0 < model.stretch < 10:
        raise ValueError("its vocabulary or scale is wrong")
    blot = np.full((HEIGHT, HEIGHT), 255, np.uint8)
    sizes = {reader.judge([describe(blot, 1)]).scores.shape[1] for reader in model.readers}
    if sizes != {len(model.vocabulary)} or model.counts.shape != (len(model.vocabulary),):
        raise ValueError("its readers do not fit its vocabulary")
    model._guess([blot])


def load(data: bytes) -> Model:
    """Raises LearningError unless the data is a whole model of this format."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise ValueError(f"it unpacks to more than {_LARGEST >> 20} MB")
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            outline = json.loads(arrays["outline"].tobytes())
            if outline["format"] != _FORMAT:
                raise ValueError(f"its format is {outline['format']}, not {_FORMAT}")
            model: Model = _build(outline["model"], arrays)
        _check(model)
    except (
        *(ValueError, LookupError, TypeError, AttributeError, RuntimeError, MemoryError),
        *(EOFError, OSError, zipfile.BadZipFile, zlib.error),
    ) as error:
        raise LearningError(f"the model cannot be read ({error}); train it again") from error
    return model
