"""What lets a search skip work must not change what it finds."""

from inkd.demo.handwriting import write_page
from inkd.recognition import Reading, ReadLine
from inkd.recognition.reading import PackedLines
from inkd.search import Query, auto, cores, index_page
from inkd.search.page_lattice import PageLattice, StoredLattice


def test_a_word_on_one_page_of_many_is_found_through_the_sieve(pages, open_index, monkeypatch):
    monkeypatch.setattr(cores, "CORES", 1)
    index = open_index([], fill=False)
    rare, common = (index_page(page.strokes) for page in pages[:2])
    for page in range(2_000):
        index.put(page, 1, rare if page == 617 else common)
    query = write_page("before friday", seed=77).strokes
    sifted, sieve = [], auto.sieve
    monkeypatch.setattr(auto, "sieve", lambda *arguments: sifted.append(sieve(*arguments)) or sifted[-1])
    assert index.search(Query(query), None, 1)[0].page == 617
    assert 617 in sifted[0]
    assert [hit.page for hit in index.search(Query(text="friday"), None, 5)] == [617]


def test_lines_that_are_unpacked_on_demand_are_those_of_the_reading(pages):
    read = [line for page in pages for line in index_page(page.strokes).reading.lines]
    reading = Reading.from_bytes(Reading([], [read[0], ReadLine([]), *read[1:]], "").to_bytes())
    assert list(PackedLines(reading.to_bytes())) == reading.lines
    whole, stored = PageLattice(reading.lines), StoredLattice.of(reading)
    assert stored.page.holding(read[0].strokes[:1]) == reading.lines[:1]
    for start in range(1, sum(len(line.lattice) for line in read)):
        assert stored.strokes(start, start + 4, "a") == whole.strokes(start, start + 4, "a")
