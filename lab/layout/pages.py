"""Labelled pages for training: real words and doodles, set among synthetic diagrams, tables and rules."""

import cmath
import math
from collections.abc import Callable
from itertools import count
from random import Random

import numpy as np

from inkd.layout.traces import Points
from lab.layout.corpus import Corpus, Ink, extent, fitted
from lab.layout.shapes import arrow, freehand, jitter, outline, polyline

DRAWING = -1
# A stroke with the number of its line, or DRAWING.
Labelled = list[tuple[Points, int]]
HEADS = ["open"] * 7 + [
    "closed",
    "closed",
    "barbs",
    "barbs",
    "joined",
    "joined",
    "barred",
    "filled",
    "shaded",
    "none",
]


def drawn(ink: Ink) -> Labelled:
    return [(path, DRAWING) for path in ink]


def moved(strokes: Labelled, by: complex) -> Labelled:
    return [(path + by, line) for path, line in strokes]


def bounds(strokes: Labelled) -> tuple[complex, complex]:
    return extent([path for path, _ in strokes])


class Author:
    """One person's hand and drawing habits. Writing always advances along x."""

    def __init__(self, corpus: Corpus, rng: Random) -> None:
        self.corpus, self.rng, self.numbers = corpus, rng, count()
        self.words, self.lines = rng.choice(corpus.words), rng.choice(corpus.lines)
        self.characters = rng.choice(corpus.characters)
        self.space, self.pitch = rng.uniform(0.4, 2), rng.uniform(1.5, 4)
        self.lifts = rng.choice([0, 0.2, 0.5, 0.8, 1])
        self.head, self.head_size = rng.choice(HEADS), rng.uniform(0.3, 1.4)

    def word(self) -> Ink:
        return self.rng.choice(self.words)

    def formula(self) -> Ink:
        """Loose characters and signs."""
        rng, ink, x = self.rng, [], 0.0
        signs: list[list[list[complex]]] = [
            [[-0.2j, 0.8 - 0.2j], [0.2j, 0.8 + 0.2j]],
            [[0, 0.9], [0.45 - 0.45j, 0.45 + 0.45j]],
            [[0, 0.8]],
            [[0.8 - 0.5j, 0, 0.8 + 0.4j]],
            [[-0.5j, 0.8, 0.4j]],
            [[0.5 - 1j, -1j, 0.8j, 0.5 + 0.8j]],
            [[-1j, 0.5 - 1j, 0.5 + 0.8j, 0.8j]],
            [[-0.8j, 0.7j]],
        ]
        for n in range(rng.choice([1, 1, 2, 3, 3, 5, 7])):
            glyph = [path * 0.8 for path in rng.choice(self.characters)]
            if n and rng.random() < 0.4:
                glyph = [freehand(rng, [c + jitter(rng, 0.07) for c in part]) for part in rng.choice(signs)]
            ink += [path + x for path in glyph]
            x += extent(glyph)[1].real + rng.uniform(0.1, 0.7)
        return ink

    def block(self) -> Ink:
        """Stands in for Chinese and Japanese: letters and bars packed in a square."""
        rng, ink = self.rng, []
        columns = rng.choice([1, 2, 2])
        for column in range(columns):
            rows = rng.randint(1, 3)
            for row in range(rows):
                size = complex(2.4 / columns, 2.4 / rows)
                part = rng.choice(self.characters)
                if rng.random() < 0.7:
                    bars: list[list[complex]] = [
                        [y * 1j, 1 + y * 1j]
                        for y in sorted(rng.sample([0.1, 0.4, 0.7, 1], rng.randint(1, 3)))
                    ]
                    ends: list[list[complex]] = [
                        [0, 1j],
                        [0, 1, 1 + 1j],
                        [0.5, 0.5 + 1j],
                        [0.5 + 0.3j, 1j],
                        [0.5 + 0.3j, 1 + 1j],
                        [0.2, 0.4 + 0.2j],
                    ]
                    more = rng.sample(ends, rng.randint(1, 3))
                    part = [
                        freehand(rng, [3 * c + jitter(rng, 0.15) for c in bar])
                        for bar in more[:-1] + bars + more[-1:]
                    ]
                ink += fitted(
                    part, complex(column * size.real, row * size.imag - 1.2), size * rng.uniform(0.8, 1.05)
                )
        return ink

    def dotted(self) -> Ink:
        """Stands in for Arabic script: flat, sloping pieces of words, with loose dots and dashes."""
        rng, ink, x = self.rng, [], 0.0
        for _ in range(rng.randint(1, 3)):
            path = rng.choice(self.word())
            path = path[: max(2, int(len(path) * rng.uniform(0.3, 1)))]
            path = (path.real - path.real.min()) * rng.uniform(0.7, 1.5) + 1j * path.imag
            width = path.real.max()
            if rng.random() < 0.4:
                path = np.append(path, freehand(rng, [path[-1], width + rng.uniform(0.5, 3) + 0.5j])[1:])
            path, width = path * cmath.exp(1j * rng.uniform(-0.1, 0.4)), path.real.max()
            ink.append(path + x)
            for _ in range(rng.choice([0, 1, 1, 2])):
                at = complex(x + rng.uniform(0, width), rng.choice([-1, 1]) * rng.uniform(0.6, 1.4))
                ink.append(freehand(rng, [at, at + rng.choice([0.03, 0.1, 0.6]) + jitter(rng, 0.05)]))
            x += width + rng.uniform(-0.2, 0.5)
        return ink

    def sentence(self) -> Ink:
        return self.rng.choice(self.lines)[:35]

    def row(self, source: Callable[[], Ink], width: float) -> Labelled:
        rng, x = self.rng, 0.0
        ink: Ink = []
        while not ink or x < width:
            word, place, scale = source(), complex(x, rng.gauss(0, 0.15)), rng.lognormvariate(0, 0.1)
            if rng.random() < 0.03:
                place += jitter(rng, 0.6)
            ink += [path * scale + place for path in word]
            x += extent(word)[1].real * scale + self.space * rng.lognormvariate(0, 0.4)
        if rng.random() < 0.15:
            ink.sort(key=lambda path: bool(np.abs(path - path[0]).max() < 0.4))
        number, skew = next(self.numbers), cmath.exp(1j * rng.gauss(0, 0.025))
        return [(path * skew, number) for path in ink]

    def label(self, rows: int = 1) -> Labelled:
        """Centred on the origin."""
        rng, strokes = self.rng, []
        for n in range(rows):
            source = rng.choice([self.formula, lambda: self.word()[: rng.randint(2, 9)]])
            strokes += moved(self.row(source, rng.choice([0, 0, 5])), n * rng.uniform(1.8, 2.6) * 1j)
        return moved(strokes, -sum(bounds(strokes)) / 2)

    def arrow(self, route: list[complex]) -> Labelled:
        head = self.head if self.rng.random() < 0.8 else self.rng.choice(HEADS)
        return drawn(arrow(self.rng, route, head, self.head_size, self.lifts))

    def prose(self) -> Labelled:
        rng, strokes, late = self.rng, [], []
        source = rng.choice(
            [self.word] * 3 + [self.sentence] * 3 + [self.formula, self.block, self.dotted, self.dotted]
        )
        width, marked = rng.choice([0, 0, 6, 12, 20, 30, 45]), rng.random() < 0.4
        ticked = rng.random() < 0.06
        pitch = max(self.pitch, 3) if source == self.block else self.pitch
        for n in range(rng.choice([1, 2, 3, 4, 6, 8, 10])):
            start = complex(rng.gauss(0, 0.5) + rng.choice([0, 0, 0, 3]), n * pitch)
            row = moved(self.row(source, width * rng.choice([1, 1, rng.random()])), start)
            if len(row) > 4 and rng.random() < 0.15:
                late.append(row.pop(rng.randrange(len(row))))
            if ticked:
                strokes += drawn(
                    outline(rng, "box", start - rng.uniform(1.6, 2.6), 0.8 + 0.8j, self.lifts / 3)
                )
            strokes += row
            if marked and rng.random() < 0.4:
                (strokes if rng.random() < 0.6 else late).extend(self.emphasis(row))
            if len(strokes) > 120:
                break
        return strokes + late

    def emphasis(self, row: Labelled) -> Labelled:
        rng = self.rng
        low, high = bounds(row[rng.randrange(len(row)) :][: rng.randint(4, 20)])
        under = [complex(low.real - 0.5, high.imag), high + 1.5]
        choice = rng.random()
        if choice < 0.6:
            struck_out = choice < 0.12 and (high - low).real > 5
            down = (low - high).imag / 2 if struck_out else rng.uniform(-0.3, 0.5)
            return drawn(
                [
                    freehand(rng, [c + (down + 0.35 * n) * 1j for c in under])
                    for n in range(rng.choice([1, 1, 2]))
                ]
            )
        if choice < 0.85:
            half = (high - low) * 0.55 + 0.8 + 0.5j
            return drawn(outline(rng, rng.choice(["box", "oval"]), (low + high) / 2, half, self.lifts))
        end = bounds(row)[1] + 1 - 1j
        return self.arrow([end, end + rng.uniform(3, 9) + jitter(rng, 1)])

    def flowchart(self) -> Labelled:
        rng = self.rng
        empty, labels_last, text_first = rng.random() < 0.2, rng.random() < 0.25, rng.choice([0, 0.2, 0.9])
        roomy, reach = rng.uniform(-0.3, 1.5), rng.uniform(1.5, 7)
        nodes: list[tuple[complex, complex]] = []
        strokes: Labelled = []
        late: Labelled = []
        for _ in range(rng.randint(2, 9)):
            shape = rng.choice(["box", "box", "box", "slanted", "diamond", "diamond", "oval", "oval", "ring"])
            label = self.label(rng.choice([1, 1, 2, 3]) if shape == "box" else 1)
            half = bounds(label)[1] + complex(
                rng.uniform(0.1, 1.5) + roomy, rng.uniform(0.2, 0.8) + roomy * 0.7
            )
            if shape == "diamond":
                half = complex(half.real * rng.uniform(1, 1.3), half.imag * rng.uniform(1.2, 2))
            if shape == "ring":
                half = (1 + 1j) * rng.uniform(0.4, 2)
            centre, link = self._next_node(nodes, half, reach)
            if centre is None:
                continue
            nodes.append((centre, half))
            text = [] if empty or shape == "ring" else moved(label, centre + jitter(rng, 0.25))
            parts = [self.arrow(link) if link else [], drawn(outline(rng, shape, centre, half, self.lifts))]
            if rng.random() < 0.3:
                parts.reverse()
            if link and not empty and rng.random() < 0.3:
                parts.insert(rng.choice([1, 2]), self._beside(link))
            if labels_last:
                late += text
            else:
                parts.insert(len(parts) - (rng.random() < text_first), text)
            strokes += [stroke for part in parts for stroke in part]
            if len(nodes) > 2 and rng.random() < 0.3:
                (late if rng.random() < 0.3 else strokes).extend(self._loop(nodes))
        return strokes + late

    def _next_node(
        self, nodes: list[tuple[complex, complex]], half: complex, reach: float
    ) -> tuple[complex | None, list[complex]]:
        """A free place beside an earlier node, and the arrow's route to it."""
        if not nodes:
            return 0j, []
        rng = self.rng
        for _ in range(6):
            origin, size = nodes[-1] if rng.random() < 0.75 else rng.choice(nodes)
            way = rng.choice([1j, 1j, 1j, 1j, 1, 1, 1, -1, -1j])
            start = origin + way * (size.imag if way.imag else size.real)
            end = start + way * reach * rng.uniform(0.6, 1.6) * (
                1 + 1j * rng.gauss(0, rng.choice([0.04, 0.04, 0.4]))
            )
            centre = end + way * (half.imag if way.imag else half.real)
            if all(
                abs((centre - c).real) > (half + h).real or abs((centre - c).imag) > (half + h).imag
                for c, h in nodes
            ):
                return centre, [start + way * rng.gauss(0.1, 0.2), end - way * rng.gauss(0.1, 0.25)]
        return None, []

    def _beside(self, route: list[complex]) -> Labelled:
        rng = self.rng
        label = self.row(lambda: rng.choice([self.word()[:4], rng.choice(self.characters)]), 0)
        low, high = bounds(label)
        half = (high - low) / 2 + (1 + 1j) * rng.uniform(0.1, 1)
        step = route[1] - route[0]
        aside = half.real * rng.choice([1, 1, -1]) if abs(step.imag) > abs(step.real) else -1j * half.imag
        return moved(label, route[0] + step * rng.uniform(0.3, 0.6) + aside - (low + high) / 2)

    def _loop(self, nodes: list[tuple[complex, complex]]) -> Labelled:
        rng = self.rng
        (origin, size), (target, target_size) = nodes[-1], rng.choice(nodes[:-1])
        side = rng.choice([1, -1])
        start = origin + side * size.real
        end = target + rng.choice([side * target_size.real, -1j * (target_size.imag + 1.5)])
        x = side * (max(side * c.real + h.real for c, h in nodes) + rng.uniform(1.5, 5))
        route = [start, complex(x, start.imag), complex(x, end.imag), end]
        return self.arrow(route) + (self._beside(route) if rng.random() < 0.3 else [])

    def table(self) -> Labelled:
        rng = self.rng
        rows, columns = rng.randint(2, 4), rng.randint(2, 4)
        cells = [[self.label() for _ in range(columns)] for _ in range(rows)]
        xs = np.cumsum(
            [0]
            + [2 * max(bounds(row[c])[1].real for row in cells) + rng.uniform(1, 4) for c in range(columns)]
        )
        height, edge = rng.uniform(2.8, 5), rng.choice([0, 0, 1])
        rules = [[1j * height * r, xs[-1] + 1j * height * r] for r in range(edge, rows + 1 - edge)]
        rules += [[x, x + 1j * height * rows] for x in xs[edge : len(xs) - edge]]
        grid = drawn([path for rule in rules for path in polyline(rng, rule, 0)])
        text = [
            stroke
            for r, c in np.ndindex(rows, columns)
            if rng.random() < 0.8
            for stroke in moved(cells[r][c], complex((xs[c] + xs[c + 1]) / 2, (r + 0.5) * height))
        ]
        return grid + text if rng.random() < 0.7 else text + grid

    def chart(self) -> Labelled:
        rng = self.rng
        width, height = rng.uniform(10, 25), rng.uniform(8, 18)
        strokes = self.arrow([0, -1j * height]) + self.arrow([0, width])
        xs = np.linspace(0, width, rng.randint(4, 8))[1:-1]
        tops = [complex(x, -rng.uniform(0.1, 0.9) * height) for x in xs]
        if rng.random() < 0.5:
            strokes += drawn([freehand(rng, [x - 0.4j, x + 0.4j]) for x in xs] + polyline(rng, [0, *tops], 0))
        else:
            for top in tops:
                strokes += drawn(polyline(rng, [top.real, top, top + 2, top.real + 2], self.lifts))
        label = self.label()
        return strokes + moved(label, complex(width / 2, 1 + bounds(label)[1].imag))

    def doodle(self) -> Labelled:
        size = self.rng.uniform(5, 22)
        strokes = drawn([path * size for path in self.rng.choice(self.corpus.doodles)])
        if self.rng.random() < 0.3:
            strokes += moved(self.label(), complex(size / 2, bounds(strokes)[1].imag + 2.5))
        return strokes

    def page(self) -> Labelled:
        rng = self.rng
        if rng.random() < 0.15:
            return self.row(rng.choice([self.word, self.word, self.word, self.formula, self.block]), 0)
        strokes: Labelled = []
        for _ in range(rng.choice([1, 1, 2, 3])):
            part = rng.choices(
                [self.prose, self.flowchart, self.doodle, self.table, self.chart], [6, 5, 3, 0.7, 0.5]
            )[0]()
            low, high = bounds(strokes or part)
            corner = rng.choice([complex(low.real, high.imag), complex(high.real + 2, low.imag)])
            strokes += moved(part, corner + (1 + 1j) * rng.uniform(0.5, 4) - bounds(part)[0])
        return strokes


def compose(corpus: Corpus, rng: Random) -> tuple[Labelled, bool]:
    """A page in millimetres, and whether it is mirrored, which stands in for right-to-left writing."""
    strokes, mirrored = Author(corpus, rng).page(), rng.random() < 0.15
    width = rng.lognormvariate(0, 0.15) * (-1 if mirrored else 1)
    slant, noise = math.tan(rng.gauss(0, 0.06)), rng.choice([0, 0.005, 0.012])
    tremor, grid = np.random.default_rng(rng.getrandbits(32)), rng.choice([0.01, 0.01, 0.03, 0.1])

    def sensed(path: Points) -> Points:
        path = width * (path.real + slant * path.imag) + 1j * path.imag
        shaky = 4 * (path + tremor.normal(0, noise, 2 * len(path)).view(complex))
        on_grid: Points = np.round(shaky / grid) * grid
        return on_grid

    return [(sensed(path), line) for path, line in strokes], mirrored
