"""Conversations with a simulated M210, a simulated Livescribe pen and the trace of a real one."""

import time

import pytest

from inkd.devices import CaptureSettings, DeviceError, obex, pegasus_memory
from inkd.devices.dock import Line
from inkd.devices.livescribe import LivescribeMemory
from inkd.devices.obex import Obex
from inkd.devices.pegasus_memory import PegasusMemory
from tests.support.livescribe import Livescribe, framed, notebook, stf
from tests.support.m210 import M210, live_reports
from tests.support.needs import real_data
from tests.support.pens import shapes

STROKES = [[(x, 50 * row) for x in range(0, 5000, 50)] for row in range(20)]
IN_MM = [[(x / 50, y / 50) for x, y in stroke] for stroke in STROKES]


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(pegasus_memory, "REPLY_SECONDS", 0)
    monkeypatch.setattr(obex, "REPLY_SECONDS", 0)


class Wire(Line):
    """A line to a device that answers at once."""

    def __init__(self, answer):
        self.live, self.facts = b"", {}

        def send(command):
            for data in answer(command):
                self.live += self.hear(data)

        super().__init__(send, self.facts.__setitem__)


def memory_of(answer, **settings):
    return PegasusMemory(Wire(answer), CaptureSettings(**settings))


def downloaded(memory):
    return [shapes(note.strokes) for note in memory.download(pytest.fail)]


@pytest.mark.parametrize("seed", range(5))
def test_lost_packets_are_asked_for_again(seed):
    receiver = M210([STROKES * 3, STROKES[:2]], loss=0.3, seed=seed)
    assert downloaded(memory_of(receiver.answer)) == [IN_MM * 3, IN_MM[:2]]
    assert receiver.resends > 50
    assert (receiver.state, receiver.erasures) == ("idle", 0)


def test_packets_out_of_order_twice_and_in_pieces_with_live_ink_between():
    receiver, ink = M210([STROKES]), b"".join(live_reports([(1, 2), (3, 4)]))

    def answer(command):
        reports = receiver.answer(command)
        stream = b"".join([reports[3], ink, *reversed(reports)] if len(reports) > 1 else reports)
        return [stream[at : at + 23] for at in range(0, len(stream), 23)]

    wire = Wire(answer)
    assert downloaded(PegasusMemory(wire, CaptureSettings())) == [IN_MM]
    assert wire.live[2 * 64 :] == ink


def test_packet_numbers_that_look_like_pen_reports():
    receiver = M210([[[(x, 7) for x in range(30_000)]] * 9])
    assert len(receiver.image) // 62 > 0x4210
    [note] = memory_of(receiver.answer).download(pytest.fail)
    assert [stroke.x.tolist() for stroke in note.originals] == [list(range(30_000))] * 9


def test_a_lost_size_is_asked_for_again():
    receiver = M210([STROKES])

    def answer(command):
        reports = receiver.answer(command)
        return [] if len(receiver.commands) == 2 else reports

    assert downloaded(memory_of(answer)) == [IN_MM]


def test_a_packet_that_never_comes_fails_the_download_and_bars_erasing():
    receiver = M210([STROKES], never=[5])
    memory = memory_of(receiver.answer)
    with pytest.raises(DeviceError, match="packet 5 of 131 never came"):
        downloaded(memory)
    memory.erase()
    assert (receiver.state, receiver.erasures) == ("idle", 0)


def test_notes_that_came_after_the_download_are_not_erased():
    receiver = M210([STROKES[:1]])
    memory = memory_of(receiver.answer)
    downloaded(memory)
    receiver.image = M210([STROKES]).image
    with pytest.raises(DeviceError, match="changed after the download"):
        memory.erase()
    assert receiver.erasures == 0


def test_an_erase_that_did_not_work_is_reported():
    receiver = M210([STROKES])
    memory = memory_of(lambda command: [] if command[2] == 0xB0 else receiver.answer(command))
    downloaded(memory)
    with pytest.raises(DeviceError, match="still holds notes"):
        memory.erase()


def test_empty_and_silent_receivers_differ():
    assert downloaded(memory_of(M210().answer)) == []
    with pytest.raises(DeviceError, match="does not answer"):
        downloaded(memory_of(lambda _: []))


def test_stored_notes_turn_with_the_clip():
    assert downloaded(memory_of(M210([[[(50, 500)]]]).answer, pegasus_clip="left")) == [[[(10, -1)]]]


def test_obex_requests_equal_those_of_the_makers_software():
    lines = real_data("captures/livescribe/obex-transfers.hex").read_text().splitlines()
    trace = [(line[0], bytes.fromhex(line[2:])) for line in lines[12:]]

    def answer(request):
        if not trace:
            return [framed(0xA0, b"")]  # The trace ends before its last disconnection.
        assert trace.pop(0) == (">", request)
        replies = []
        while trace and trace[0][0] == "<":
            replies.append(trace.pop(0)[1])
        return replies

    pen = Obex(Wire(answer))
    with pen.connected(b"LivescribeService\0"):
        assert len(pen.get("peninfo")) == 387
    with pen.connected(b"LivescribeService\0"):
        pen.get("ppdata?key=pp8004")
        penlets = pen.get("penletlist")
    assert (len(penlets), penlets.count(b"<lsp "), trace) == (27958, 98, [])


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"\xa0\0\0", "not OBEX"),
        (framed(0xA0, b"\x49\0\0"), "damaged OBEX header"),
        (b"\xa0\0\x09", "does not answer when asked for peninfo"),
        (framed(0xA0, framed(0x49, b"<xml")), "peninfo cannot be read"),
    ],
)
def test_bad_livescribe_replies_are_named(reply, cause):
    pen = Livescribe({})
    memory = LivescribeMemory(Wire(lambda request: [reply] if request[0] == 0x83 else pen.answer(request)))
    with pytest.raises(DeviceError, match=cause):
        downloaded(memory)


def test_livescribe_pages_have_addresses_and_unix_times_and_survive_damage_beside_them():
    files = {
        "data/2208.1.12.19/AYE/0x02-0x03.stf": stf([(80, 80)]),
        "data/2208.1.12.19/AYE/0x00-0x01.stf": stf([(0, 0), (80, 0)]),
        "data/2208.1.12.20/AYE/0x00-0x01.stf": stf([(160, 0)], [(1, 1)])[:-3],
        "data/2208.1.12.21/AYE/0x00-0x01.stf": bytes(2 << 20),
        "userdata/audio.aac": b"sound",
    }
    wire, problems = Wire(Livescribe({"a": None, "b": b"no zip", "c": notebook(files)}).answer), []
    began = time.time() * 1000
    first, second = LivescribeMemory(wire).download(problems.append)
    assert (first.address, shapes(first.strokes)) == ("2208.1.12.19", [[(0, 0), (3, 0)], [(3, 3)]])
    assert shapes(second.strokes) == [[(6, 0)]]
    assert began - 1 <= first.strokes[0].t[0] + 4800 <= time.time() * 1000
    for problem, cause in zip(
        problems, ["refused", "not a zip", "12.20: byte", "12.21: it has over"], strict=True
    ):
        assert cause in problem
    assert wire.facts == {"battery": "80%"}
