"""What a client is told when a request fails."""

from collections.abc import Iterable
from enum import StrEnum


class Code(StrEnum):
    BAD_REQUEST = "bad_request"
    UNKNOWN_METHOD = "unknown_method"
    BAD_PARAMETER = "bad_parameter"
    TOO_LARGE = "too_large"
    NOT_FOUND = "not_found"
    CONFLICT = "conflict"
    NOT_SUPPORTED = "not_supported"
    BUSY = "busy"
    STORAGE = "storage"
    INTERNAL = "internal"


class RequestError(Exception):
    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code

    def to_wire(self) -> dict[str, str]:
        return {"code": self.code.value, "message": str(self)}


def quoted(value: object) -> str:
    """A client's value as part of a message: short, and free of control characters."""
    if not isinstance(value, str | int | float | None):
        return (
            "a map"
            if isinstance(value, dict)
            else "a list"
            if isinstance(value, list)
            else type(value).__name__
        )
    return repr(f"{value[:80]}…" if isinstance(value, str) and len(value) > 80 else value)


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    return f"unknown {what} {quoted(name)}; there are: {', '.join(known) or 'none'}"
