import pytest

from inkd.client import Client, InkdError, Unreachable
from inkd.demo.handwriting import write_word
from tests.support.daemon import running_daemon

INK = [stroke.to_wire() for stroke in write_word("invoice", seed=1)]


@pytest.fixture(scope="module")
def daemon():
    with running_daemon() as daemon:
        yield daemon


@pytest.fixture
def client(daemon):
    with Client(daemon.socket, timeout=60) as client:
        yield client


def test_add_list_get_and_search(client):
    page = client.add_page(INK, notebook="post", title="Letter")
    client.sync()
    assert [(entry["page"], entry["strokes"]) for entry in client.pages("post")] == [(page, len(INK))]
    assert client.page(page)["strokes"][0]["x"] == pytest.approx(INK[0]["x"], abs=0.01)
    assert [hit["page"] for hit in client.search(ink=INK, notebook="post")] == [page]


def test_a_watch_fires_and_can_be_replayed_while_the_client_stays_usable(client):
    watch = client.add_watch("bills", ink=INK)
    with client.subscribe("hit") as events:
        client.append(client.add_page([]), INK)
        topic, hit = next(events)
    assert (topic, hit["watch"]) == ("hit", watch)
    with client.subscribe("hit", since=events.seq) as replay:
        assert next(replay) == (topic, hit)
    client.remove_watch("bills")
    assert client.watches() == []


def test_a_refusal_has_a_code_and_leaves_the_connection_usable(client):
    with pytest.raises(InkdError) as refusal:
        client.page(9999)
    assert refusal.value.code == "not_found"
    assert client.status()["protocol"] == 1


def test_an_oversized_request_gets_the_daemons_reason(client):
    with pytest.raises(InkdError) as refusal:
        client.call("status", padding=bytes(40 << 20))
    assert refusal.value.code == "too_large"


def test_a_quiet_subscription_times_out_and_goes_on(client, daemon):
    with Client(daemon.socket, timeout=1) as hasty, hasty.subscribe("stroke") as events:
        with pytest.raises(TimeoutError):
            next(events)
        client.append(client.add_page([]), INK[:1])
        assert next(events)[0] == "stroke"


def test_a_daemon_that_is_gone_is_unreachable():
    with running_daemon() as daemon, Client(daemon.socket) as client, client.subscribe("hit") as events:
        daemon.kill()
        for attempt in (client.status, events.__next__, lambda: Client(daemon.socket)):
            with pytest.raises(Unreachable, match=r"inkd\.sock"):
                attempt()
