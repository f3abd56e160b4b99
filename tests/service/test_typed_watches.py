import threading

import pytest

from inkd.demo.handwriting import write_page
from inkd.ink import Stroke
from inkd.recognition import network
from inkd.service import lookout
from inkd.service.channel import Subscription
from inkd.service.sightings import Sightings
from tests.support.daemon import running_daemon

NOTE = write_page("please send the invoice before lunch\nand one more invoice today", seed=1)
FIRST, SECOND = (list(word.strokes) for word in NOTE.words if word.text == "invoice")
END = FIRST[-1] + 1


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


def hits(inkd):
    inkd.call("sync")
    return [(hit["page"], hit["strokes"]) for hit in inkd.events("hit")]


@pytest.fixture
def watching(inkd):
    inkd.call("watch.add", name="bills", text="Invoice")
    return inkd


def test_a_real_daemon_fires_unasked_after_a_restart():
    with running_daemon() as daemon:
        daemon.call("watch.add", name="bills", text="invoice")
        daemon.stop()
        daemon.start()
        subscriber = daemon.subscriber("hit")
        page = daemon.call("page.add", strokes=[])["page"]
        daemon.call("page.append", page=page, strokes=wire(NOTE.strokes[:END]))
        (hit,) = subscriber.wait_for("hit")
        assert (hit["name"], hit["page"], hit["strokes"]) == ("bills", page, FIRST)
        assert hit["context"] == daemon.call("page.get", page=page)["lines"][0]["text"]


def test_each_place_fires_once_as_the_lines_grow(watching):
    for word in NOTE.words:
        watching.write(NOTE.strokes[number] for number in word.strokes)
        watching.call("sync")
    assert hits(watching) == [(1, FIRST), (1, SECOND)]


def test_it_needs_neither_a_pause_nor_the_processor(watching, monkeypatch):
    monkeypatch.setattr(lookout, "PAUSE_SECONDS", 3600)
    watching.pipeline.backlog.close()
    told = threading.Event()
    subscription = Subscription(["hit"], told.set)
    watching.pipeline.journal.subscribe(subscription, None)
    watching.write(NOTE.strokes[: SECOND[-1] + 1])
    assert told.wait(20)
    # The second may yet grow into another word.
    assert [hit["strokes"] for hit in watching.events("hit")] == [FIRST]
    assert hits(watching) == [(1, FIRST), (1, SECOND)]


def test_a_restart_and_a_new_model_fire_nothing_again(watching, monkeypatch):
    watching.write(NOTE.strokes[:END])
    watching.close()
    monkeypatch.setattr(network, "VERSION", "newer")
    watching.open()
    watching.write(NOTE.strokes[END:])
    assert hits(watching) == [(1, FIRST), (1, SECOND)]


def test_an_added_page_does_not_fire_but_what_is_appended_does(watching):
    page = watching.call("page.add", strokes=wire(NOTE.strokes[:END]))["page"]
    watching.call("page.append", page=page, strokes=wire(NOTE.strokes[END:]))
    assert hits(watching) == [(page, SECOND)]


def test_ink_from_before_the_watch_does_not_fire(inkd):
    inkd.call("watch.add", name="other", text="harbour")
    inkd.write(NOTE.strokes[:END])
    inkd.call("watch.add", name="bills", text="invoice")
    inkd.write(NOTE.strokes[END:])
    assert hits(inkd) == [(1, SECOND)]


def test_a_split_and_a_merge_fire_nothing_again(watching):
    watching.write(NOTE.strokes)
    before = hits(watching)
    new = watching.call("page.split", page=1, at=END)["page"]
    watching.call("sync")
    watching.call("page.merge", page=new, other=1)
    assert hits(watching) == before == [(1, FIRST), (1, SECOND)]


def test_a_removed_watch_and_one_for_another_notebook_stay_quiet(watching):
    watching.call("watch.add", name="work", text="invoice", notebook="work")
    watching.call("watch.add", name="meal", text="lunch")
    watching.call("watch.remove", watch="bills")
    watching.write(NOTE.strokes)
    assert hits(watching) == [(1, list(NOTE.words[5].strokes))]


def test_the_first_word_of_a_fresh_sheet_fires_on_the_new_page(inkd, monkeypatch):
    monkeypatch.setattr("inkd.service.pens.TRIAL_PAUSE_SECONDS", 3600)
    inkd.write(write_page("the quick brown fox jumps over the dog\n" * 5, seed=1).strokes)
    inkd.call("watch.add", name="w", text="harbour")
    word = write_page("harbour", seed=5).strokes
    inkd.write(word)
    for _ in ("the old page", "the new one"):
        inkd.pipeline.watchlist.lookout.flush()
    assert [(hit["page"], hit["strokes"]) for hit in inkd.events("hit")] == [(2, list(range(len(word))))]


def test_a_late_dot_does_not_make_an_old_word_news():
    page, sightings = [Stroke.of(range(40), range(40)), Stroke.of([3], [0])], Sightings()
    sightings.written([1], newest_watch=1)
    assert not sightings.is_new(1, [0, 1], page)
    sightings.written([0], newest_watch=1)
    assert sightings.is_new(1, [0, 1], page)
