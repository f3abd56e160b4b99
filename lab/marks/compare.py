"""The thesis's three classifiers against the shipped one: python -m lab.marks.compare TRAIN_FOLDER"""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from inkd.ink import Floats, Stroke
from inkd.proofing.shapes import Symbol, fuzzy, rank
from inkd.proofing.shapes.trace import Trace, normalised
from lab.marks import human, synthetic

# The thesis's classifiers answer with a rule, so they are not asked to tell mirror images apart.
Classifier = Callable[[Trace], tuple[Symbol, ...]]
_IN_THESIS = {symbol for symbols in fuzzy.RULES for symbol in symbols}


def _grades(points: Trace) -> list[float]:
    return fuzzy.memberships(fuzzy.features(normalised(points)))


def decision_tree(points: Trace) -> tuple[Symbol, ...]:
    """Section 4.3.4: at each level, follow the sibling set with the highest grade."""
    grades, rules, depth = _grades(points), fuzzy.RULES, 0
    while len(rules) > 1:
        branch = max((sets[depth] for sets in rules.values()), key=grades.__getitem__)
        rules = {symbols: sets for symbols, sets in rules.items() if sets[depth] == branch}
        depth += 1
    return next(iter(rules))


def min_max(points: Trace) -> tuple[Symbol, ...]:
    return fuzzy.min_max(_grades(points))[0][0]


def fuzzy_network(marks: Sequence[tuple[Trace, Symbol]]) -> Classifier:
    """Section 4.3.6: a linear neuron for each rule, under an output layer trained by Widrow-Hoff."""
    answers = [*fuzzy.RULES, (Symbol.STRIKE, Symbol.BAR)]

    def rule_layer(points: Trace) -> Floats:
        grades = np.array(_grades(points))
        return np.array([1, *(grades[list(sets)].mean() for sets in fuzzy.RULES.values())])

    lessons = [(rule_layer(points), [symbol in answer for answer in answers]) for points, symbol in marks]
    weights = np.zeros((len(answers), len(fuzzy.RULES) + 1))
    for rate in np.geomspace(0.5, 0.01, 30):
        for rules, wanted in lessons:
            weights += rate * np.outer(wanted - weights @ rules, rules) / (rules @ rules)
    return lambda points: answers[int((weights @ rule_layer(points)).argmax())]


def shipped(points: Trace) -> tuple[Symbol, ...]:
    return (rank(Stroke.of(points.real, points.imag))[0][0],)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    real = human.read(parser.parse_args().folder, held_out=True)
    lessons = [mark for mark in synthetic.marks(100, seed=1) if mark[1] is not Symbol.SCRATCH_OUT]
    classifiers = [decision_tree, min_max, fuzzy_network(lessons), shipped]
    drawn = [(points, (symbol,)) for points, symbol in synthetic.marks(300, seed=2)]

    def report(name: str, cases: Sequence[tuple[Trace, tuple[Symbol, ...]]]) -> None:
        cells = [
            f"{np.mean([not set(wanted).isdisjoint(classify(points)) for points, wanted in cases]):.1%}"
            if classify is shipped or all(wanted[0] in _IN_THESIS for _, wanted in cases)
            else ""
            for classify in classifiers
        ]
        print("", name, f"{len(cases):,}", *cells, "", sep=" | ")

    print("| Strokes | Count | Tree | Min-max | Fuzzy network | Shipped |")
    report("synthetic, the thesis's 13", [case for case in drawn if case[1][0] in _IN_THESIS])
    report("synthetic, all 16", drawn)
    for symbol in synthetic.MARKS:
        report(f"synthetic {symbol}", [case for case in drawn if case[1] == (symbol,)])
    for group, symbols in human.SHAPES.items():
        report(f"real {group}", [(points, symbols) for points in real[group]])
    report("real, all shapes", [(p, symbols) for group, symbols in human.SHAPES.items() for p in real[group]])
    for group in ("letters", "words", "boxes"):
        report(f"real {group} as none", [(points, (Symbol.NONE,)) for points in real[group]])
    start = time.process_time()
    for points, _ in drawn:
        shipped(points)
    print(f"{(time.process_time() - start) / len(drawn) * 1000:.2f} ms a stroke")


if __name__ == "__main__":
    main()
