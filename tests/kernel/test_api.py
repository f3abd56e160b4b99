"""The kernel as Python calls it, in the build that is installed."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from inkd.search import kernel
from inkd.search.kernel import Costs, UnitBank, WeightedBank, unit_scan, weighted_scan

MISMATCH = 1 - np.eye(16, dtype=int)


@pytest.fixture(params=kernel.supported_kernels())
def each_kernel(request, monkeypatch):
    monkeypatch.setenv("INKD_KERNEL", request.param)
    assert kernel.kernel_name() == request.param


def symbols(digits):
    return np.array([int(digit) for digit in digits], np.uint8)


def whole(text):
    return [[0, len(text)]]


def places(found):
    return list(zip(found.start.tolist(), found.end.tolist(), found.cost.tolist(), strict=True))


def noise(seed, length, alphabet=4):
    return np.random.default_rng(seed).integers(alphabet, size=length, dtype=np.uint8)


def edit_distances(query, text):
    """The cost of the best match that ends at each position."""
    row = np.zeros(len(text) + 1, int)
    steps = np.arange(len(row))
    for symbol in query:
        row = np.r_[row[0] + 1, np.minimum(row[:-1] + (text != symbol), row[1:] + 1)]
        row = np.minimum.accumulate(row - steps) + steps
    return row


def test_a_match_has_its_span_start_end_and_cost(each_kernel):
    found = unit_scan(symbols("1234"), symbols("00124000123400"), [[0, 7], [7, 14]], 1)
    assert places(found) == [(8, 12, 0), (2, 5, 1)]
    assert found.span.tolist() == [1, 0]


def test_a_match_never_crosses_a_span(each_kernel):
    assert not unit_scan(symbols("1234"), symbols("00123400"), [[0, 4], [4, 4], [4, 8]], 1)


def test_edges_are_charged_except_at_the_ends_of_a_span(each_kernel):
    costs = Costs.warp(50 * MISMATCH, stretch=1, edge_charges=[7, 0, 0, 2])
    text = symbols("1223" + "0" + "123" + "00" + "123")
    text[[4, 10]] |= 3 << kernel.EDGE_SHIFT
    found = weighted_scan(symbols("123"), text, whole(text), costs, 20)
    assert places(found) == [(10, 13, 2), (0, 4, 3), (5, 8, 14)]


@pytest.mark.parametrize("length", [1, 9, 64, 65, 700, 3000])
def test_both_kinds_of_cost_agree_with_a_plain_edit_distance(each_kernel, length):
    query, text = noise(length, length), noise(0, 4000)
    distances = edit_distances(query, text)
    found = unit_scan(query, text, whole(text), length, limit=20)
    assert found.cost[0] == distances.min()
    assert found.cost.tolist() == distances[found.end].tolist()
    weighted = weighted_scan(query, text, whole(text), Costs.edit(MISMATCH, 1, 1), length, limit=20)
    assert places(weighted) == places(found)


def test_saturation_makes_no_false_hit(each_kernel):
    query, text = np.zeros(300, np.uint8), np.ones(900, np.uint8)
    for max_cost in (254, 255, kernel.MAX_COST):
        assert not weighted_scan(query, text, whole(text), Costs.warp(255 * MISMATCH, 1), max_cost)


@pytest.mark.parametrize("costs", [None, Costs.warp(2 * MISMATCH, 1), Costs.edit(2 * MISMATCH, 1, 2)])
def test_a_full_bank_finds_what_scans_find(each_kernel, costs):
    text = noise(1, 500)
    queries = [noise(seed, 17 + seed % 20) for seed in range(150)]
    bank = WeightedBank(costs) if costs else UnitBank()
    assert [bank.add(query, 14) for query in queries] == list(range(150))
    bank.remove(70)
    assert bank.add(queries[70], 14) == 70
    batches = [*map(bank.feed, np.array_split(text, 9)), bank.peek()]
    found = sorted(hit for hits in batches for hit in zip(hits.slot.tolist(), places(hits), strict=True))
    scans = [
        weighted_scan(query, text, whole(text), costs, 14)
        if costs
        else unit_scan(query, text, whole(text), 14)
        for query in queries
    ]
    assert len(found) > 150
    assert found == sorted((slot, place) for slot, scan in enumerate(scans) for place in places(scan))


def test_peek_shows_a_word_as_soon_as_it_ends(each_kernel):
    bank = UnitBank()
    bank.add(symbols("123456"), 0)
    assert not bank.feed(symbols("00123456"))
    assert places(bank.peek()) == places(bank.peek()) == [(2, 8, 0)]
    assert places(bank.feed(symbols("0000"))) == [(2, 8, 0)]
    assert not bank.peek()


def test_threads_share_a_read_only_mapping(tmp_path):
    noise(2, 200_000).tofile(tmp_path / "text")
    text = np.memmap(tmp_path / "text", np.uint8, "r")

    def best(start):
        return places(unit_scan(text[start : start + 50], text, whole(text), 50, limit=1))

    starts = range(0, 200_000, 25_000)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(best, starts)) == [[(start, start + 50, 0)] for start in starts]


def test_nothing_to_scan_finds_nothing():
    query = symbols("12")
    assert not unit_scan(query, symbols(""), [], 1)
    assert not unit_scan(query, query, whole(query), 1, limit=0)


def test_a_kernel_that_cannot_run_is_named(monkeypatch):
    monkeypatch.setenv("INKD_KERNEL", "mmx")
    with pytest.raises(kernel.KernelError, match=r"'mmx'.*scalar"):
        kernel.kernel_name()


ONE = symbols("1")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: unit_scan(symbols(""), ONE, [[0, 1]], 0), "0 symbols"),
        (lambda: unit_scan(noise(0, kernel.MAX_QUERY + 1), ONE, [[0, 1]], 0), "32,769 symbols"),
        (lambda: unit_scan(ONE * 16, ONE, [[0, 1]], 0), "symbol 16"),
        (lambda: unit_scan(ONE, ONE.astype(int), [[0, 1]], 0), "uint8"),
        (lambda: unit_scan(ONE, ONE, [[0, 2]], 0), r"span \[0, 2\]"),
        (lambda: unit_scan(ONE, ONE, [0, 1], 0), "shape"),
        (lambda: unit_scan(ONE, ONE, [[0, 1]], kernel.MAX_COST + 1), "max_cost"),
        (lambda: unit_scan(ONE, ONE, [[0, 1]], 0, limit=-1), "limit"),
        (lambda: UnitBank().remove(0), "slot 0"),
        (lambda: Costs.warp(MISMATCH, 0), "stretch"),
        (lambda: Costs.warp(256 * MISMATCH, 1), "0 to 255"),
        (lambda: Costs.warp(np.ones((65, 65), int), 1), "64x64"),
        (lambda: Costs.edit(MISMATCH, 1, 0), "insertion"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_closest_gives_the_watches_that_end_here_most_cheaply():
    bank = WeightedBank(Costs.warp(4 * (1 - np.eye(8, dtype=int)), stretch=1))
    for query in ([1, 2, 7], [1, 2, 3], [5, 5, 5], [0, 1, 2]):
        bank.add(np.array(query, np.uint8), 6)
    bank.advance(np.array([6, 0, 1, 2, 3], np.uint8))
    hits = bank.closest(2)
    assert [hits.slot.tolist(), hits.start.tolist(), hits.cost.tolist()] == [[0, 1], [2, 2], [4, 0]]
    assert bank.closest(9).slot.tolist() == [0, 1, 3]
