"""Every way in which the database changes."""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgpack

from inkd.ink import Stroke
from inkd.store import codec
from inkd.store.annotations import Annotation
from inkd.store.database import DamageError
from inkd.store.edits import Edits
from inkd.store.records import Event, NotebookSettings, OpenStroke, PageInfo, StoredWatch

EVENT_LOG_LIMIT = 100_000
# Live ink arrives a word at a time. So many small rows in a row are rewritten as one.
_SMALL_ROW_BYTES = 8192
_SMALL_ROWS = 12


def blob_of(row: Sequence[Any]) -> bytes:
    """Of a row of the `ink` table."""
    if not isinstance(blob := row[3], bytes) or codec.checksum(*row[:4]) != row[4]:
        raise DamageError(f"the ink of page {row[0]} is damaged")
    return blob


def strokes_of(row: Sequence[Any]) -> list[Stroke]:
    return codec.decode(blob_of(row))


class Transaction:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._execute = connection.execute
        self._execute_many = connection.executemany

    def put_page(self, info: PageInfo, announced: int) -> None:
        """Strokes from `announced` on count as unannounced until their events are logged."""
        self.add_notebooks([info.notebook])
        self._execute("UPDATE counters SET value = max(value, ?) WHERE name = 'page'", [info.page])
        self._execute(
            """INSERT INTO pages VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, 0, ?8, ?9) ON CONFLICT DO UPDATE SET
               notebook = ?2, title = ?3, address = ?4, strokes = ?5, revision = ?6, binned = ?7,
               rotation = ?8, background = ?9, announced = min(announced, ?10)""",
            [*info[:-1], info.background and msgpack.packb(info.background), announced],
        )

    def put_ink(self, page: int, first: int, strokes: Sequence[Stroke]) -> None:
        """Append to a page that has `first` strokes, or with `first` 0 replace all its ink."""
        earlier = self._execute(
            "SELECT * FROM ink WHERE page = ? AND first < ? ORDER BY first DESC LIMIT ?",
            [page, first, _SMALL_ROWS],
        ).fetchall()
        if len(earlier) == _SMALL_ROWS and all(len(row[3]) < _SMALL_ROW_BYTES for row in earlier):
            strokes = [*(s for row in reversed(earlier) for s in strokes_of(row)), *strokes]
            first = earlier[-1][1]
        self._execute("DELETE FROM ink WHERE page = ? AND first >= ?", [page, first])
        if strokes:
            self.insert_ink(page, first, len(strokes), codec.encode(strokes))

    def insert_ink(self, page: int, first: int, count: int, blob: bytes) -> None:
        row = page, first, count, blob
        self._execute("INSERT INTO ink VALUES (?, ?, ?, ?, ?)", [*row, codec.checksum(*row)])

    def put_edits(self, page: int, edits: Edits) -> None:
        """Replace all of the page's."""
        self._execute("DELETE FROM fixes WHERE page = ?", [page])
        rows = [(page, msgpack.packb(fix.strokes), fix.text) for fix in edits.fixes]
        self._execute_many("REPLACE INTO fixes VALUES (?, ?, ?)", rows)
        self._execute("DELETE FROM rejections WHERE page = ?", [page])
        self._execute_many("INSERT INTO rejections VALUES (?, ?)", [(page, n) for n in edits.rejected])
        self._execute("DELETE FROM transcriptions WHERE page = ?", [page])
        typed = [(page, *each) for each in edits.transcriptions]
        # With the background, a salvage can make the scan again if its page's row is lost.
        self._execute_many(
            "INSERT INTO transcriptions SELECT page, ?2, ?3, background FROM pages WHERE page = ?1", typed
        )

    def put_annotations(self, annotations: Iterable[Annotation]) -> None:
        self._execute_many("REPLACE INTO annotations VALUES (?, ?, ?, ?)", (a.to_row() for a in annotations))

    def put_notebook_settings(self, settings: Mapping[str, NotebookSettings]) -> None:
        self.add_notebooks(settings)
        rows = ((name, *each) for name, each in settings.items())
        self._execute_many("REPLACE INTO notebook_settings VALUES (?, ?, ?)", rows)

    def put_open_strokes(self, strokes: Mapping[str, OpenStroke | None]) -> None:
        for device, opened in strokes.items():
            if opened is None:
                self._execute("DELETE FROM open_strokes WHERE device = ?", [device])
            else:
                row = [device, opened.address, codec.encode([opened.stroke])]
                self._execute("REPLACE INTO open_strokes VALUES (?, ?, ?)", row)

    def remove_page(self, page: int) -> None:
        self._execute("UPDATE counters SET value = max(value, ?) WHERE name = 'page'", [page])
        self._execute("DELETE FROM pages WHERE page = ?", [page])

    def add_notebooks(self, names: Iterable[str]) -> None:
        self._execute_many("INSERT OR IGNORE INTO notebooks VALUES (?)", ([name] for name in names))

    def put_routes(self, routes: Mapping[str, int | None]) -> None:
        for source, page in routes.items():
            if page is None:
                self._execute("DELETE FROM routes WHERE source = ?", [source])
            else:
                self._execute("REPLACE INTO routes VALUES (?, ?)", [source, page])

    def put_receipts(self, receipts: Mapping[str, object]) -> None:
        rows = [(key, msgpack.packb(value)) for key, value in receipts.items()]
        self._execute_many("REPLACE INTO receipts VALUES (?, ?)", rows)

    def put_pen_notebooks(self, notebooks: Mapping[str, str]) -> None:
        self.add_notebooks(notebooks.values())
        self._execute("DELETE FROM pens")
        self._execute_many("INSERT INTO pens VALUES (?, ?)", notebooks.items())

    def add_watch(self, watch: StoredWatch, number: int | None = None) -> int:
        if watch.notebook is not None:
            self.add_notebooks([watch.notebook])
        options = watch.method, watch.threshold, watch.grid, watch.notebook, watch.text
        row = [number, watch.name, codec.encode(watch.ink), *options]
        added = self._execute("REPLACE INTO watches VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid
        assert added is not None
        return added

    def remove_watch(self, watch: int) -> None:
        self._execute("DELETE FROM watches WHERE watch = ?", [watch])

    def reserve_seq(self, seq: int) -> None:
        """The next start numbers its events from above `seq`."""
        self._execute("UPDATE counters SET value = ? WHERE name = 'seq'", [seq])

    def start_after(self, page: int, seq: int) -> None:
        """Give out only higher ids, and forget the events so far: they may speak of other ink."""
        self._execute("DELETE FROM events")
        self._execute("UPDATE counters SET value = max(value, ?) WHERE name = 'page'", [page])
        self._execute("UPDATE counters SET value = max(value, ?) WHERE name = 'seq'", [seq])
        self._execute("UPDATE counters SET value = ? WHERE name = 'forgotten_seq'", [seq])
        self._execute("UPDATE counters SET value = 0 WHERE name = 'events'")

    def mark_all_announced(self) -> None:
        self._execute("UPDATE pages SET announced = strokes")

    def log(self, events: Sequence[Event]) -> None:
        for event in events:
            # A commit that reported failure may have reached the disk all the same, so a retry replaces.
            self._execute(
                "REPLACE INTO events VALUES (?, ?, ?, ?)",
                [event.seq, event.count, event.topic, msgpack.packb(event.fields)],
            )
            if event.topic == "stroke":
                self._execute(
                    "UPDATE pages SET announced = ? WHERE page = ?",
                    [event.fields["id"] + event.count, event.fields["page"]],
                )
        self._count_events(len(events))

    def _count_events(self, added: int) -> None:
        (kept,) = self._execute("SELECT value + ? FROM counters WHERE name = 'events'", [added]).fetchone()
        if kept > EVENT_LOG_LIMIT:
            row = self._execute(
                "SELECT seq FROM events ORDER BY seq LIMIT 1 OFFSET ?", [kept - EVENT_LOG_LIMIT - 1]
            ).fetchone()
            if row is None:
                raise DamageError("the count of events is damaged")
            (last,) = row
            kept -= self._execute("DELETE FROM events WHERE seq <= ?", [last]).rowcount
            self._execute("UPDATE counters SET value = ? WHERE name = 'forgotten_seq'", [last])
        self._execute("UPDATE counters SET value = ? WHERE name = 'events'", [kept])
