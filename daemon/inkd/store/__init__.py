"""The notes on disk: one SQLite database in the data folder."""

from inkd.store.annotations import Annotation
from inkd.store.archive import Pieces
from inkd.store.database import INDEX, DamageError, DiskError, StoreError, explained
from inkd.store.edits import Edits
from inkd.store.fixes import StoredFix
from inkd.store.records import (
    Background,
    Event,
    NotebookSettings,
    OpenStroke,
    PageInfo,
    StoredWatch,
    new_revision,
)
from inkd.store.store import Store
from inkd.store.transaction import Transaction
from inkd.store.transcriptions import Transcription

__all__ = [
    "INDEX",
    "Annotation",
    "Background",
    "DamageError",
    "DiskError",
    "Edits",
    "Event",
    "NotebookSettings",
    "OpenStroke",
    "PageInfo",
    "Pieces",
    "Store",
    "StoreError",
    "StoredFix",
    "StoredWatch",
    "Transaction",
    "Transcription",
    "explained",
    "new_revision",
]
