"""What clients can ask for, apart from how the request arrives. Methods block: call them from a thread."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from inkd.search import QueryError
from inkd.service.errors import Code, RequestError, unknown
from inkd.service.methods import (
    annotations,
    calibration,
    docking,
    documents,
    importing,
    marks,
    notebooks,
    pages,
    queries,
    safekeeping,
    scans,
    system,
    words,
)
from inkd.service.parameters import checked
from inkd.service.pipeline import Pipeline
from inkd.store import StoreError

log = logging.getLogger(__name__)

METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "status": system.status,
    "sync": system.sync,
    "page.add": pages.add,
    "page.append": pages.append,
    "page.delete": pages.delete,
    "page.get": pages.get,
    "page.list": pages.list_pages,
    "page.merge": pages.merge,
    "page.move": pages.move,
    "page.new": pages.new,
    "page.rename": pages.rename,
    "page.restore": pages.restore,
    "page.rotate": pages.rotate,
    "page.split": pages.split,
    "search": queries.search,
    "watch.add": queries.add_watch,
    "watch.list": queries.list_watches,
    "watch.remove": queries.remove_watch,
    **annotations.METHODS,
    **calibration.METHODS,
    **docking.METHODS,
    **documents.METHODS,
    **importing.METHODS,
    **marks.METHODS,
    **notebooks.METHODS,
    **safekeeping.METHODS,
    **scans.METHODS,
    **words.METHODS,
}


def call(pipeline: Pipeline, name: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Every failure is a RequestError."""
    if name not in METHODS:
        raise RequestError(Code.UNKNOWN_METHOD, unknown("method", name, [*METHODS, "subscribe"]))
    try:
        return METHODS[name](pipeline, **checked(METHODS[name], parameters))
    except RequestError:
        raise
    except QueryError as error:
        raise RequestError(Code.BAD_PARAMETER, str(error)) from None
    except StoreError as error:
        raise RequestError(Code.STORAGE, str(error)) from None
    except Exception as error:
        log.exception("%s failed", name)
        raise RequestError(Code.INTERNAL, f"{name} failed inside inkd: {error!r}") from None
