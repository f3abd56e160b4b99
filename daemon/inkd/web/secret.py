"""The token, kept in the data folder so that links outlive a restart."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from inkd.web.address import WebError

_FILE = "web-token"


def load_token(data: Path) -> str:
    """The kept token. One that is missing, damaged or readable by others is replaced."""
    path = data / _FILE
    with suppress(OSError):
        kept = path.read_bytes().strip()
        if re.fullmatch(rb"[\w-]{32,200}", kept) and not path.stat().st_mode & 0o077:
            return kept.decode()
    return renew_token(data)


def renew_token(data: Path) -> str:
    token, draft = secrets.token_urlsafe(24), data / f"{_FILE}.new"
    try:
        draft.unlink(missing_ok=True)
        with open(draft, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            print(token, file=file, flush=True)
            os.fsync(file)
        draft.replace(data / _FILE)
    except OSError as error:
        raise WebError(f"cannot keep the web page's token in {data}: {error.strerror}") from None
    return token
