from itertools import count

import pytest

from inkd.store import swap


class PowerCut(Exception):
    pass


def test_a_swap_cut_short_at_any_step_is_finished_later(tmp_path, monkeypatch):
    old = {"inkd.db": "old", "inkd.db-wal": "old log", "scans/1": "old scan"}
    new = {"inkd.db": "new", "scans/1": "new scan", "scans/2": "more"}
    for last_step in range(10):
        folder = tmp_path / str(last_step)
        folder.mkdir()
        for place, files in ((folder, old), (swap.begin(folder), new)):
            (place / "scans").mkdir()
            for name, text in files.items():
                (place / name).write_text(text)
        swap.commit(folder, "test")

        def sync(path, steps=count(), last_step=last_step):  # noqa: B008
            if next(steps) == last_step:
                raise PowerCut

        with monkeypatch.context() as failing, pytest.raises(PowerCut):
            failing.setattr(swap, "sync", sync)
            swap.finish(folder)
        swap.finish(folder)
        found = {
            str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*") if path.is_file()
        }
        assert found == new | {f"set-aside/1-test/{name}": text for name, text in old.items()}
