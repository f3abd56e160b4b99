"""Measures radical extraction on the JIS level 1 kanji of Tomoe, each already cut out.

python -m lab.radicals.measure handwriting-ja.xml
"""

import argparse
from pathlib import Path

import numpy as np

from inkd.cjk.radicals import Coded, shipped
from inkd.search.methods import METHODS
from lab.cjk.measure import Labelled, in_one_stroke, shuffled, tomoe
from lab.cjk.templates import JIS_1


def report(name: str, ink: Labelled) -> None:
    model = shipped()
    found = model.extract([strokes for _, strokes in ink])
    typed = [row for text, _ in ink if (row := model.decompose(text)) is not None]
    scores = np.array([model.likeness(row)[found].sum(1) for row in typed])
    passed = scores >= METHODS["radical"].threshold

    def codes(row: Coded) -> set[int]:
        return {code for code, _ in model.parts(row)}

    recall = np.mean([len(codes(a) & codes(b)) / len(codes(a)) for a, b in zip(typed, found, strict=True)])
    first = np.mean(scores.argmax(1) == np.arange(len(ink)))
    others = (passed.sum() - passed.trace()) / len(ink)
    print(f"| {name} | {recall:.1%} | {first:.1%} | {passed.diagonal().mean():.1%} | {others:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tomoe", type=Path)
    ink = list({text: strokes for text, strokes in tomoe(parser.parse_args().tomoe) if text in JIS_1}.items())
    print(
        f"{len(ink):,} kanji\n| Ink | Radicals found | Ranked first | Over the threshold | Others a query |"
    )
    report("As written", ink)
    report("Strokes in random order", shuffled(ink))
    report("All strokes joined into one", in_one_stroke(ink))


if __name__ == "__main__":
    main()
