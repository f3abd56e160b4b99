"""Holds the sieve to a scan of codes that are halved in plain Python."""

from itertools import accumulate, pairwise

import numpy as np
import pytest

from inkd.search.auto import COSTS
from inkd.search.kernel import MAX_COST, supported_kernels, weighted_scan
from inkd.search.kernel.sieve import sieve

LIFT = 48


def merged(a, b):
    edge, a, b = min(a, b) & 192, a & 63, b & 63
    if (a >= LIFT) != (b >= LIFT):
        return edge | max(a, b)
    return edge | a & LIFT | (a + int(((b - a + 8) % 16 - 8) / 2)) % 16


def halved(codes):
    return np.array(list(map(merged, codes[::2].tolist(), codes[1::2].tolist())), np.uint8)


def laid_out(pages):
    return np.concatenate(pages), np.array(list(pairwise(accumulate(map(len, pages), initial=0))))


@pytest.mark.parametrize("kernel", supported_kernels())
@pytest.mark.parametrize("max_cost", [254, MAX_COST])
def test_the_pages_that_pass_are_those_with_the_cheapest_halved_match(monkeypatch, kernel, max_cost):
    monkeypatch.setenv("INKD_KERNEL", kernel)
    random = np.random.default_rng(0)
    query = random.integers(64, size=41, dtype=np.uint8)
    # Whole blocks, for the padding of a last one may lower a page's cost.
    pages = [random.integers(256, size=128 * random.integers(4), dtype=np.uint8) for _ in range(300)]
    found = weighted_scan(halved(query), *laid_out(list(map(halved, pages))), COSTS, max_cost)
    expected = sorted(list(dict.fromkeys(found.span.tolist()))[:40])
    assert sieve(query, *laid_out(pages), COSTS, max_cost, 40).tolist() == expected


@pytest.mark.parametrize("before", [0, 1, 77, 128, 201])
def test_a_copy_of_the_query_passes_even_at_the_end_of_a_page(before):
    random = np.random.default_rng(before)
    query = (np.cumsum(random.integers(-1, 2, size=90)) % 16).astype(np.uint8)
    pages = [random.integers(64, size=random.integers(300), dtype=np.uint8) for _ in range(200)]
    pages[123] = np.concatenate([random.integers(64, size=before, dtype=np.uint8), query])
    assert sieve(query, *laid_out(pages), COSTS, 254, 1).tolist() == [123]


def test_a_query_of_one_code_is_refused():
    with pytest.raises(ValueError, match="refused"):
        sieve(np.zeros(1, np.uint8), np.zeros(9, np.uint8), np.array([[0, 9]]), COSTS, 254, 1)
