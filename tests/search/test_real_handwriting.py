import pytest

from lab.ink_search import measure_search
from lab.notebooks import read_notebooks
from tests.support.needs import real_data


@pytest.mark.parametrize(("name", "least_map", "least_f1"), [("german", 0.94, 0.85), ("kanji", 0.96, 0.85)])
def test_search_by_ink_keeps_its_accuracy(name, least_map, least_f1):
    tally = measure_search(read_notebooks(real_data(f"data/notebooks/{name}.jsonl.gz")), "auto")
    assert tally.mean_average_precision >= least_map
    assert tally.best_f1()[0] >= least_f1
