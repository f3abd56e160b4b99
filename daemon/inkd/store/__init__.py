"""The notes on disk: one SQLite database in the data folder."""

from inkd.store.database import StoreError
from inkd.store.records import Event, PageInfo, StoredWatch
from inkd.store.store import Store
from inkd.store.transaction import Transaction

__all__ = ["Event", "PageInfo", "Store", "StoreError", "StoredWatch", "Transaction"]
