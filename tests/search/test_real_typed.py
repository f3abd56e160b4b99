import random

from inkd.recognition import read_page
from lab.mixed_pages import accuracy, mixed, read_figures
from lab.notebooks import read_notebooks
from lab.typed_search import THRESHOLD, WORDS, lattice_bytes, measure
from tests.support.needs import real_data


def test_typed_search_keeps_its_accuracy_among_drawings():
    figures = read_figures(real_data("data/diagrams.jsonl.gz"))
    notebooks = read_notebooks(real_data("data/notebooks/english.jsonl.gz"))
    short = [mixed(book, figures, random.Random(0)) for book in notebooks if len(book.pages) == 1]
    read = [(book, [read_page(page) for page in book.pages]) for book in short]
    tally = measure(read, WORDS["4 letters or more"], threshold=0.05)
    assert tally.mean_average_precision >= 0.93
    assert tally.f1(THRESHOLD) >= 0.9
    assert accuracy(read) >= 0.9
    assert lattice_bytes(read) < 6_000
