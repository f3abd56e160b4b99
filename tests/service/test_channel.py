import tracemalloc

import msgpack
import pytest

from inkd.service.channel import QUEUE_LIMIT, Channel, FellBehind, Subscription
from inkd.store import Event


def joined(channel, wake=lambda: None):
    channel.join(reader := Subscription(["point", "stroke"], wake))
    return reader


def taken(channel, reader):
    unpacker = msgpack.Unpacker()
    unpacker.feed(b"".join(channel.take(reader)))
    return [fields["id"] for _, _, (fields,) in unpacker]


def put(channel, ids):
    for number in ids:
        channel.put(Event("point", {"id": number}))


def test_each_reader_gets_all_from_its_joining_on_with_runs_spelled_out():
    channel = Channel()
    early = joined(channel)
    put(channel, range(1500))
    late = joined(channel)
    channel.put(Event("stroke", {"id": 1500}, seq=2000, count=2000))
    channel.put(Event("stroke", {"id": 3500}, seq=2003, count=3))
    assert taken(channel, late) == list(range(1500, 3503))
    put(channel, range(3503, 5000))
    assert taken(channel, early) == list(range(5000))
    assert taken(channel, late) == list(range(3503, 5000))


def test_a_reader_is_woken_once_until_it_has_taken_all(monkeypatch):
    monkeypatch.setattr("inkd.service.channel._BURST_GAP_SECONDS", 0)
    channel, wakes = Channel(), []
    reader = joined(channel, lambda: wakes.append(1))
    put(channel, range(3))
    assert (len(wakes), taken(channel, reader)) == (1, [0, 1, 2])
    put(channel, range(3))
    assert len(wakes) == 2


def test_after_a_burst_points_wake_no_reader_but_a_hit_does(monkeypatch):
    monkeypatch.setattr("inkd.service.channel._BURST_GAP_SECONDS", float("inf"))
    channel, wakes = Channel(), []
    reader = joined(channel, lambda: wakes.append(1))
    put(channel, range(100))
    taken(channel, reader)
    put(channel, range(2))
    assert (len(wakes), reader.dozing) == (1, True)
    channel.put(Event("hit", {"id": 2}, seq=1))
    assert (len(wakes), taken(channel, reader)) == (2, [0, 1, 2])


def test_a_reader_past_the_limit_is_told_and_nothing_is_kept_for_it():
    channel = Channel()
    stalled, slow = joined(channel), joined(channel)
    put(channel, range(QUEUE_LIMIT))
    assert taken(channel, slow) == list(range(QUEUE_LIMIT))
    tracemalloc.start()
    for _ in range(10):
        put(channel, range(1000))
        assert len(taken(channel, slow)) == 1000
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 300_000
    with pytest.raises(FellBehind):
        taken(channel, stalled)
