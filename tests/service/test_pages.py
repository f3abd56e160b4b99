from unittest.mock import ANY

import pytest

from inkd.ink import Stroke
from inkd.service.channel import Subscription
from inkd.service.errors import RequestError
from inkd.store import StoreError, Transaction

A, B = "48.0.12.8", "48.0.12.9"


def dashes(*xs):
    return [Stroke.of([x, x + 1], [5, 6]) for x in xs]


def add(inkd, *xs, **options):
    return inkd.call("page.add", strokes=[s.to_wire() for s in dashes(*xs)], **options)["page"]


def xs(inkd, page):
    return [stroke["x"][0] for stroke in inkd.call("page.get", page=page)["strokes"]]


def test_an_address_finds_its_page_after_a_restart(inkd):
    inkd.write(dashes(1), A)
    inkd.write(dashes(2), B)
    inkd.restart()
    inkd.write(dashes(3), A)
    assert (xs(inkd, 1), xs(inkd, 2)) == ([1, 3], [2])
    assert inkd.call("page.get", page=1)["address"] == A


def test_an_address_follows_its_ink_through_edits(inkd):
    inkd.write(dashes(1, 2), A)
    inkd.write(dashes(3), B)
    inkd.call("page.merge", page=1, other=2)
    inkd.restart()
    inkd.write(dashes(4), B)
    assert inkd.call("page.split", page=1, at=1) == {"page": 3}
    inkd.write(dashes(5), A)
    inkd.call("page.delete", page=3)
    inkd.write(dashes(6), A)
    inkd.call("page.restore", page=3)
    inkd.restart()
    assert {page: xs(inkd, page) for page in inkd.counts()} == {1: [1], 3: [2, 3, 4, 5], 4: [6]}


def test_an_import_takes_an_address_only_if_it_is_free(inkd):
    first, second = add(inkd, 1, address=A), add(inkd, 2, address=A)
    inkd.write(dashes(3), A)
    assert (xs(inkd, first), xs(inkd, second)) == ([1, 3], [2])


def test_the_current_page_lasts_until_page_new(inkd):
    inkd.write(dashes(1))
    inkd.restart()
    inkd.write(dashes(2))
    inkd.call("page.new", notebook="diary")
    inkd.call("page.new")
    inkd.restart()
    inkd.write(dashes(3))
    assert inkd.counts() == {1: 2, 2: 1}
    assert inkd.call("page.get", page=2)["notebook"] == "diary"


def test_rename_move_and_bin_are_kept(inkd):
    page = add(inkd, 1)
    inkd.call("page.rename", page=page, title="Plans")
    inkd.call("page.move", page=page, notebook="work")
    inkd.call("page.delete", page=page)
    inkd.restart()
    assert inkd.call("page.list") == {"pages": []}
    assert inkd.call("page.list", bin=True)["pages"] == [
        {"page": page, "notebook": "work", "title": "Plans", "strokes": 1, "revision": ANY}
    ]
    assert inkd.call("notebook.list") == {"notebooks": [{"notebook": "work", "pages": 0}]}
    with pytest.raises(RequestError, match="in the bin"):
        inkd.call("page.append", page=page, strokes=[])


def test_ink_outlasts_a_failing_disk_and_is_announced_only_once_saved(inkd, monkeypatch):
    def full(*_):
        raise StoreError("the disk is full")

    inkd.write(dashes(1))
    inkd.pipeline.saver.flush()
    heard = Subscription(["stroke"], lambda: None)
    inkd.pipeline.journal.subscribe(heard, None)
    with monkeypatch.context() as broken:
        broken.setattr(Transaction, "put_ink", full)
        inkd.write(dashes(2))
        with pytest.raises(RequestError, match="kept in memory"):
            inkd.call("sync")
        with pytest.raises(RequestError, match="full"):
            add(inkd, 9)
        assert inkd.call("status")["storage_error"] == "the disk is full"
        assert not list(inkd.pipeline.journal.take(heard))
    inkd.write(dashes(3))
    inkd.restart()
    assert (inkd.counts(), xs(inkd, 1)) == ({1: 3}, [1, 2, 3])
    assert [event["id"] for event in inkd.events("stroke")] == [0, 1, 2]
