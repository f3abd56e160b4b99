import threading
import time

from inkd.search.kernel.way import give_way, take_way


def test_another_thread_waits_for_the_holder_but_not_for_ever():
    waited = []

    def other():
        start = time.monotonic()
        give_way()
        waited.append(time.monotonic() - start)

    take_way(3600)
    try:
        thread = threading.Thread(target=other, daemon=True)
        thread.start()
        thread.join(30)
    finally:
        take_way(0)
    assert len(waited) == 1
    assert waited[0] >= 0.02
