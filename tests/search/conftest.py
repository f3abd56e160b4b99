import pytest

from inkd.demo.handwriting import write_page
from inkd.search import Index, index_page

TEXTS = [
    "please send the invoice before friday and call the bank about the rent",
    "buy bread apples and coffee then water the garden and paint the fence",
    "the second invoice was paid twice so ask for the money back next week",
]


@pytest.fixture(scope="session")
def pages():
    return [write_page(text, seed=number) for number, text in enumerate(TEXTS)]


@pytest.fixture
def open_index(tmp_path):
    opened = []

    def open_(pages, fill=True):
        opened.append(index := Index(tmp_path, lambda page: pages[page].strokes))
        for number, page in enumerate(pages if fill else []):
            index.put(number, 1, index_page(page.strokes))
        return index

    yield open_
    for index in opened:
        index.close()
