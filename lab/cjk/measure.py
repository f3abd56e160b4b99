"""Measures the classifier on real ink, with every character as a candidate.

python -m lab.cjk.measure NOTEBOOKS [--tomoe handwriting-ja.xml] [--model FILE]
"""

import argparse
import time
from pathlib import Path

import numpy as np
from defusedxml import ElementTree

from inkd.cjk.characters import MODEL, Classifier
from inkd.ink import Stroke
from lab.cjk.templates import JIS_1, JIS_2, KANA
from lab.notebooks import pooled, read_notebooks

Labelled = list[tuple[str, list[Stroke]]]


def words(path: Path) -> Labelled:
    notebook = pooled(read_notebooks(path))
    return [(word.text, notebook.ink(word)) for word in notebook.words]


def tomoe(path: Path) -> Labelled:
    return [
        (
            character.findtext("utf8", ""),
            [
                Stroke.of(*([float(point.attrib[axis]) for point in stroke] for axis in "xy"))
                for stroke in character.iter("stroke")
            ],
        )
        for character in ElementTree.fromstring(path.read_bytes()).iter("character")
    ]


def usual_size(ink: Labelled) -> float:
    sides = [
        max(np.ptp(np.concatenate([s.x for s in strokes])), np.ptp(np.concatenate([s.y for s in strokes])))
        for _, strokes in ink
    ]
    return float(np.median(sides))


def in_one_stroke(ink: Labelled) -> Labelled:
    return [
        (text, [Stroke.of(np.concatenate([s.x for s in strokes]), np.concatenate([s.y for s in strokes]))])
        for text, strokes in ink
    ]


def shuffled(ink: Labelled) -> Labelled:
    rng = np.random.default_rng(0)
    return [(text, [strokes[i] for i in rng.permutation(len(strokes))]) for text, strokes in ink]


def report(name: str, classifier: Classifier, ink: Labelled, size: float | None) -> None:
    start = time.process_time()
    found = classifier.classify([strokes for _, strokes in ink], None, size)
    each = (time.process_time() - start) / len(ink)
    right = np.array([[c == text for c, _ in best] for (text, _), best in zip(ink, found, strict=True)])
    chances = np.exp([[log_prob for _, log_prob in best] for best in found])
    print(
        f"| {name} | {len(ink):,} | {right[:, 0].mean():.1%} | {right.any(1).mean():.1%} "
        f"| {chances[:, 0].mean():.1%} | {(chances.sum(1) > 0.5).mean():.1%} | {each * 1000:.2f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", type=Path)
    parser.add_argument("--tomoe", type=Path)
    parser.add_argument("--model", type=Path, default=MODEL)
    arguments = parser.parse_args()
    classifier, kanji = Classifier(arguments.model), words(arguments.notebooks / "kanji.jsonl.gz")
    size = usual_size(kanji)
    print("| Ink | Groups | First | In ten | Confidence | Taken for a character | ms each |")
    report("kanji notebook", classifier, kanji, size)
    report("size unknown", classifier, kanji, None)
    report("strokes shuffled", classifier, shuffled(kanji), size)
    report("all strokes joined", classifier, in_one_stroke(kanji), size)
    report("first halves", classifier, [("", s[: len(s) // 2]) for _, s in kanji if len(s) > 1], size)
    if arguments.tomoe:
        ink = tomoe(arguments.tomoe)
        for name, wanted in (("JIS level 1", JIS_1), ("JIS level 2", JIS_2), ("kana", KANA)):
            report(f"Tomoe, {name}", classifier, [pair for pair in ink if pair[0] in wanted], usual_size(ink))
    for language in ("english", "persian"):
        ink = words(arguments.notebooks / f"{language}.jsonl.gz")[::5]
        report(f"{language} words", classifier, [("", strokes) for _, strokes in ink], None)


if __name__ == "__main__":
    main()
