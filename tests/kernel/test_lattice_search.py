"""Holds the lattice search to a plain dynamic program, written from native/include/lattice.h."""

import random
import subprocess
from itertools import accumulate, chain, pairwise
from math import inf

import numpy as np
import pytest

from inkd.recognition.lattice import CERTAIN, pack
from inkd.recognition.slots import NOTHING
from inkd.search.kernel import MAX_COST, supported_kernels
from inkd.search.kernel.lattice import FORBIDDEN, MAX_STEPS, Spelling, Step, lattice_scan
from tests.kernel.test_paths import STRICT
from tests.support.needs import ROOT, program

LETTERS = "abc я𠮷"


def plain_ends(spelling, slots):
    """The cost, end and start of the cheapest and then shortest match at each end."""
    first, *steps, last = spelling.steps
    certain = [slot[0][0] == CERTAIN for slot in slots] + [False]
    prices = [dict(slot) for slot in slots] + [{}]
    rivals = [slot[1][1] if slot[1:] else spelling.unrivalled for slot in slots]

    def price(at, symbol, edit=inf):
        return min(prices[at].get(symbol, inf), inf if certain[at] else edit)

    def passing(at):
        return price(at, NOTHING, min(rivals[at] + spelling.insert, price(at, " ") + spelling.join))

    def plus(cell, cost):
        return cell[0] + cost, cell[1]

    # A cell is a cost and its start, negated so that the later one wins.
    row = [(first.omit, 0)]
    for at in range(len(slots)):
        row.append(min((price(at, " "), -at - 1), (first.omit, -at - 1), plus(row[at], passing(at))))
    for step in steps:
        space = step.symbol == " "
        above = row
        row = [
            plus(cell, inf if not space and (certain[at] or certain[at - 1]) else step.omit)
            for at, cell in enumerate(above)
        ]
        for at in range(len(slots)):
            passed = plus(row[at], min(passing(at), price(at, " ") if space else inf))
            row[at + 1] = min(
                row[at + 1], passed, plus(above[at], price(at, step.symbol, rivals[at] + step.replace))
            )
    return [(cost + min(price(end, " "), last.omit), end, -start) for end, (cost, start) in enumerate(row)]


def plain_hits(spelling, pages, max_cost, limit):
    hits = []
    for span, slots in enumerate(pages):
        taken = set()
        for cost, end, start in sorted(plain_ends(spelling, slots)):
            if cost <= max_cost and start < end and taken.isdisjoint(range(start, end)):
                taken.update(range(start, end))
                hits.append((cost, span, end, start))
    return sorted(hits)[:limit]


def random_case(seed, most_pages=4):
    rng = random.Random(seed)
    dearest = rng.choice([3, 20, 127])

    def cost():
        return rng.randint(0, dearest)

    def edit():
        return FORBIDDEN if rng.random() < 0.15 else 2 * cost()

    def slot():
        symbols = rng.sample(LETTERS + NOTHING, rng.randint(1, 4))
        return [(CERTAIN, 0)] * (rng.random() < 0.1) + [(symbol, cost()) for symbol in symbols]

    word = rng.choices(LETTERS, k=rng.choice([1, 2, 3, 5, 9, 20]))
    spelling = Spelling(
        [Step(symbol, edit(), edit()) for symbol in (" ", *word, " ")], edit(), edit(), cost()
    )
    pages = [[slot() for _ in range(rng.choice([0, 1, 8, 40]))] for _ in range(rng.randint(1, most_pages))]
    return spelling, pages, rng.choice([0, dearest, 4 * dearest, MAX_COST]), rng.choice([1, 3, 100])


def laid_out(pages):
    packed = [pack(slots) for slots in pages]
    return b"".join(packed), list(pairwise(accumulate(map(len, packed), initial=0)))


def kernel_hits(spelling, arcs, spans, max_cost, limit):
    found = lattice_scan(spelling, np.frombuffer(arcs, np.uint8), spans, max_cost, limit)
    return list(zip(found.cost, found.span, found.end, found.start, strict=True))


def test_the_kernel_finds_what_the_plain_program_finds():
    checked = 0
    for seed in range(1_000):
        spelling, pages, *limits = random_case(seed)
        expected = plain_hits(spelling, pages, *limits)
        assert kernel_hits(spelling, *laid_out(pages), *limits) == expected, seed
        checked += len(expected)
    assert checked > 1_000


@pytest.mark.parametrize("kernel", supported_kernels())
def test_ruling_pages_out_in_vectors_loses_no_hit(monkeypatch, kernel):
    monkeypatch.setenv("INKD_KERNEL", kernel)
    for seed in range(60):
        spelling, pages, max_cost, limit = random_case(seed, most_pages=200)
        arcs, spans = laid_out(pages)
        if seed % 4 == 3:
            arcs = random.Random(seed).randbytes(len(arcs))
        one_by_one = [
            (cost, number, end, start)
            for number, span in enumerate(spans)
            for cost, _, end, start in kernel_hits(spelling, arcs, [span], max_cost, limit)
        ]
        assert kernel_hits(spelling, arcs, spans, max_cost, limit) == sorted(one_by_one)[:limit], seed


@pytest.mark.parametrize(
    ("compiler", "flags", "emulator"),
    [
        ("gcc", ["-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"], []),
        ("aarch64-linux-gnu-gcc", ["-O1", "-static"], ["qemu-aarch64"]),
    ],
    ids=["sanitizers", "arm"],
)
def test_other_builds_agree_even_on_damaged_lattices(tmp_path, compiler, flags, emulator):
    driver = tmp_path / "driver"
    names = ("lattice*.c", "matches.c", "path*.c", "way.c")
    sources = [*chain(*map((ROOT / "native").glob, names)), ROOT / "tests/kernel/lattice_driver.c"]
    subprocess.run([program(compiler), *STRICT, *flags, *sources, "-o", driver], check=True)
    numbers, expected = [400], []
    for seed in range(numbers[0]):
        spelling, pages, *limits = random_case(seed, most_pages=4 if seed % 7 else 50)
        arcs, spans = laid_out(pages)
        if seed % 2:
            arcs = random.Random(seed).randbytes(len(arcs))
        expected.append(kernel_hits(spelling, arcs, spans, *limits))
        steps = [(ord(symbol), *costs) for symbol, *costs in spelling.steps]
        numbers += [len(steps), *chain(*steps), *spelling[1:], *limits]
        numbers += [len(arcs), *arcs, len(spans), *chain(*spans)]
    command = [*map(program, emulator), driver]
    run = subprocess.run(command, input=" ".join(map(str, numbers)), capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    found = [[tuple(map(int, hit.split(","))) for hit in line.split()] for line in run.stdout.splitlines()]
    assert list(map(sorted, found)) == expected


@pytest.mark.parametrize("length", [2, MAX_STEPS + 1])
def test_a_phrase_of_impossible_length_is_refused(length):
    with pytest.raises(ValueError, match="refused"):
        kernel_hits(Spelling([Step(" ", 1, 1)] * length, 1, 1, 1), b"", [], 10, 1)
