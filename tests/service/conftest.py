import pytest

from inkd.devices import CaptureSettings
from inkd.service import methods
from inkd.service.channel import Subscription
from inkd.service.pipeline import Pipeline
from inkd.service.worker import Worker
from inkd.store import Store


class InProcess:
    """The daemon without its socket and devices."""

    def __init__(self, folder):
        self.folder = folder
        self.open()

    def open(self):
        self.store = Store(self.folder)
        self.pipeline = Pipeline(self.store, self.folder, [], CaptureSettings())

    def close(self):
        self.pipeline.close()
        self.store.close()

    def restart(self):
        self.close()
        self.open()

    def restart_damaged(self):
        self.close()
        database = self.folder / "inkd.db"
        database.write_bytes(bytes(100) + database.read_bytes()[100:])
        self.open()

    def restore(self, backup):
        upload = self.call("restore.begin")
        self.call("restore.write", **upload, data=backup)
        self.call("restore.finish", **upload)

    def call(self, method, /, **parameters):
        return methods.call(self.pipeline, method, parameters)

    def write(self, strokes, address=None):
        for stroke in strokes:
            self.pipeline.pens.stroke("pen", stroke, address)

    def counts(self):
        """Strokes by page, once the pens are settled."""
        self.pipeline.pens.settle()
        return {page["page"]: page["strokes"] for page in self.call("page.list")["pages"]}

    def events(self, topic):
        self.pipeline.saver.flush()
        subscription = Subscription([], None)
        _, missed = self.pipeline.journal.subscribe(subscription, 0)
        return [fields for run in missed for e in run if e.topic == topic for fields in e.each()]


@pytest.fixture
def inkd(tmp_path, monkeypatch):
    # A worker would load the models anew for each test. The tests with a real daemon have one.
    monkeypatch.setattr(Worker, "call", lambda _, job, *arguments: job(*arguments))
    daemon = InProcess(tmp_path)
    yield daemon
    daemon.close()
