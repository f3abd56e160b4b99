"""Measure the reading of labelled notebooks, with and without the language model."""

import argparse
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from inkd import layout
from inkd.ink import Stroke
from inkd.recognition import Reading, read_layout
from inkd.recognition.decoding import BEAM
from inkd.scripts import joined
from lab.notebooks import Word, read_notebooks

BEAMS = {"with": BEAM, "without": BEAM._replace(weight=0.0)}
# A word is grouped if one found word shares this much of the points of both.
GROUPED = 0.9


@dataclass
class Tally:
    pages: int = 0
    seconds: float = 0.0
    characters: int = 0
    errors: int = 0
    words: int = 0
    grouped: int = 0
    lines: int = 0
    legible: int = 0

    def add(self, page: Sequence[Stroke], truth: Sequence[Word], reading: Reading) -> None:
        text = joined(word.text for word in truth)
        self.pages += 1
        self.characters += len(text)
        self.errors += Levenshtein.distance(text, joined(line.text for line in reading.lines))
        self.lines += len(reading.lines)
        self.legible += sum(bool(line.text) for line in reading.lines)
        found = {i: set(w.strokes) for line in reading.lines for w in line.words for i in w.strokes}
        self.words += len(truth)
        for word in truth:
            self.grouped += any(
                sum(len(page[i]) for i in other.intersection(word.strokes))
                >= GROUPED * sum(len(page[i]) for i in other.union(word.strokes))
                for other in (found.get(stroke, set()) for stroke in word.strokes)
            )

    def __str__(self) -> str:
        return (
            f"{self.errors / self.characters:.1%} | {self.grouped / self.words:.3f} | "
            f"{self.legible} of {self.lines} | {self.seconds / self.pages:.3f}"
        )


def measure(path: Path) -> dict[str, Tally]:
    tallies = {name: Tally() for name in BEAMS}
    for notebook in read_notebooks(path):
        for number, page in enumerate(notebook.pages):
            truth = [word for word in notebook.words if word.page == number]
            for name, beam in BEAMS.items():
                start = time.process_time()
                reading = read_layout(page, layout.analyse(page), beam=beam)
                tallies[name].seconds += time.process_time() - start
                tallies[name].add(page, truth, reading)
    return tallies


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m lab.reading", description=__doc__)
    parser.add_argument("notebooks", type=Path, nargs="+", help="files of labelled pages (.jsonl.gz)")
    paths = parser.parse_args().notebooks
    print(
        "| Notebooks | Language model | Character errors | Words grouped | Lines with text | CPU s a page |"
    )
    print("|---|---|---|---|---|---|")
    for path in paths:
        try:
            tallies = measure(path)
        except OSError as error:
            parser.error(f"{path}: {error}")
        for name, tally in tallies.items():
            print(f"| {path.name.partition('.')[0]} | {name} | {tally} |", flush=True)


if __name__ == "__main__":
    main()
