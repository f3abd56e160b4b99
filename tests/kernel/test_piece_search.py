"""Holds the elastic and VQ searches to plain dynamic programs, written from native/include/pieces.h."""

import subprocess
from collections import defaultdict
from dataclasses import astuple
from functools import cache
from itertools import accumulate, pairwise, product
from math import inf

import numpy as np
import pytest

from inkd.search.kernel.pieces import MAX_PIECES, PIECE, POINTS, TYPES, TypeCosts, elastic_scan, vq_scan
from tests.kernel.test_paths import STRICT
from tests.support.needs import ROOT, program

CASES = 80
BAND = 2


def distance(one, other):
    return np.sqrt(np.square(one - other).sum(-1))


class Case:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.dearest = rng.choice([3, 200, 65_536])
        self.query = self.pieces(rng.choice([1, 2, 5, 8, 9, 17]))
        self.pages = [self.pieces(rng.choice([0, 1, 6, 20])) for _ in range(rng.integers(1, 4))]
        self.pages.append(
            np.concatenate([self.pieces(2), self.query, self.pieces(1)], dtype=self.query.dtype)
        )
        self.charges = rng.integers(self.dearest, size=4).tolist()
        self.limit = int(rng.choice([1, 3, 100]))
        self.text = np.concatenate([page.view(np.uint8) for page in self.pages])
        self.spans = list(pairwise(accumulate((page.nbytes for page in self.pages), initial=0)))

    def plain_ends(self, page):
        charges = [0, *(self.charges[self.edge(piece)] for piece in page[1:]), 0]
        table = {(0, 0): (0, 0)}  # a cost and its start, negated so that the later one wins
        for i, j in product(range(len(self.query) + 1), range(len(page) + 1)):
            ways = [(charges[j], -j)] if i == 0 else []
            for taken, given in [(1, 0), (0, 1), (1, 1), (1, 2), (2, 1)]:
                if taken <= i and given <= j:
                    cost, start = table[i - taken, j - given]
                    ways.append((cost + self.edit(self.query[i - taken : i], page[j - given : j], i), start))
            table[i, j] = min(ways)
        last_row = (table[len(self.query), end] for end in range(len(page) + 1))
        return [(cost + charges[end], end, -start) for end, (cost, start) in enumerate(last_row)]

    def plain_hits(self):
        ends = sorted(
            (cost, span, *place) for span, p in enumerate(self.pages) for cost, *place in self.plain_ends(p)
        )
        hits = []
        for cost, span, end, start in ends:
            if start < end and all(s != span or e <= start or end <= b for _, s, e, b in hits):
                hits.append((cost, span, end, start))
        return hits[: self.limit]

    def kernel_hits(self):
        found = self.scan(self.query.view(np.uint8), self.charges, self.text, self.spans, self.limit)
        return list(zip(found.cost, found.span, found.end, found.start, strict=True))

    def to_bytes(self):
        settings = np.array([len(self.query), self.limit, *self.charges], np.uint16)
        arrays = self.query, settings, self.text, np.array(self.spans, np.int64)
        blocks = [self.cost_bytes(), *(array.tobytes() for array in arrays)]
        return np.array(list(map(len, blocks)), np.uint32).tobytes() + b"".join(blocks)


class Elastic(Case):
    scan, cost_bytes = staticmethod(elastic_scan), bytes

    def pieces(self, count):
        pieces = self.rng.integers(256, size=count * PIECE.itemsize, dtype=np.uint8).view(PIECE)
        pieces["length"] = self.rng.integers(self.dearest, size=count)
        for axis in "xy":
            pieces[axis] //= self.rng.choice([1, 4])
        return pieces

    def edge(self, piece):
        return piece["edge"] % 4

    def edit(self, asked, written, row):
        if len(asked) + len(written) != 2:
            return inf if len(asked) and len(written) else int((*asked, *written)[0]["length"])
        pair = asked[0], written[0]
        one, other = (np.float32([p["x"], p["y"]]).T * np.float32(p["length"] / 256) for p in pair)
        apart = distance(one[:, None], other)
        sums = defaultdict(lambda: inf, {(-1, -1): 0})
        for i, j in product(range(POINTS), repeat=2):
            if abs(i - j) <= BAND:
                sums[i, j] = apart[i, j] + min(sums[i - 1, j - 1], sums[i - 1, j], sums[i, j - 1])
        moved = distance(*(np.float32(p["move"]) for p in pair)) if row > 1 else 0
        return int(sums[POINTS - 1, POINTS - 1] / 2 + moved)


class Vq(Case):
    def __init__(self, seed):
        super().__init__(seed)
        tables = (self.rng.integers(self.dearest, size=[TYPES] * rank) for rank in (1, 1, 2, 2, 2))
        self.costs = TypeCosts(*tables, self.rng.integers(256, size=(TYPES, TYPES)))

    def pieces(self, count):
        return self.rng.integers(256, size=count, dtype=np.uint8)

    def edge(self, piece):
        return piece // TYPES

    def edit(self, asked, written, row):
        costs = self.costs
        match (asked % TYPES).tolist(), (written % TYPES).tolist():
            case [a], []:
                return costs.deletion[a]
            case [], [b]:
                return costs.insertion[b]
            case [a], [b]:
                return costs.substitute[a, b]
            case [a], [b, c]:
                return costs.split[a, costs.joined[b, c] % TYPES]
            case [a, b], [c]:
                return costs.merge[costs.joined[a, b] % TYPES, c]

    def scan(self, *arguments):
        return vq_scan(self.costs, *arguments)

    def cost_bytes(self):
        *tables, joined = astuple(self.costs)
        return b"".join(np.uint16(table).tobytes() for table in tables) + np.uint8(joined).tobytes()


@cache
def solved():
    return [(case := kind(seed), case.plain_hits()) for seed in range(CASES) for kind in (Elastic, Vq)]


def test_the_kernel_finds_what_the_plain_programs_find():
    for number, (case, expected) in enumerate(solved()):
        assert case.kernel_hits() == expected, number
    assert sum(len(expected) for _, expected in solved()) > 4 * CASES


@pytest.mark.parametrize(
    "build",
    [
        ("gcc", "-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"),
        ("aarch64-linux-gnu-gcc", "-O3 -fno-math-errno -static", "qemu-aarch64"),
    ],
    ids=["sanitizers", "arm"],
)
def test_other_builds_find_the_same(tmp_path, build):
    compiler, flags, *emulator = build
    sources = [ROOT / f"native/{name}.c" for name in ("spotting", "elastic", "vq", "matches")]
    compile_ = [program(compiler), *STRICT, *flags.split(), *sources, ROOT / "tests/kernel/pieces_driver.c"]
    subprocess.run([*compile_, "-lm", "-o", tmp_path / "driver"], check=True)
    cases = b"".join(case.to_bytes() for case, _ in solved())
    run = subprocess.run([*map(program, emulator), tmp_path / "driver"], input=cases, capture_output=True)
    assert run.returncode == 0, run.stderr
    for line, (_, expected) in zip(run.stdout.splitlines(), solved(), strict=True):
        assert sorted(tuple(map(int, hit.split(b","))) for hit in line.split()) == expected


@pytest.mark.parametrize("kind", [Elastic, Vq])
@pytest.mark.parametrize("count", [0, MAX_PIECES + 1])
def test_a_query_of_impossible_length_is_refused(kind, count):
    case = kind(0)
    case.query = case.pieces(count)
    with pytest.raises(ValueError, match="refused"):
        case.kernel_hits()
