"""Plain output that is safe for a terminal, whatever a title or a file name holds."""

import sys
from collections.abc import Iterable

# Control characters, and the marks that reorder the rest of a line.
_UNSAFE = [*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)]
_SPELLED_OUT = {code: ascii(chr(code))[1:-1] for code in _UNSAFE}
_TITLE_BYTES = 80


def plain(value: object) -> str:
    return "" if value is None else str(value).translate(_SPELLED_OUT)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def place(page: int, box: Iterable[float], view: str = "corrected") -> str:
    """As `--region` takes it."""
    edges = ",".join(f"{edge:z.1f}" for edge in box)
    return f"{page}:{edges}" + (":original" if view == "original" else "")


def file_stem(number: int, title: str | None) -> str:
    """The number keeps names apart. The title keeps only letters and digits, which any disk takes."""
    import unicodedata

    kept = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in title or "")
    words = "-".join(kept.split()).encode()[:_TITLE_BYTES].decode(errors="ignore")
    name = f"page-{number}-{words}".rstrip("-")
    encoding = sys.getfilesystemencoding()
    return name.encode(encoding, "ignore").decode(encoding)


def complain(message: object) -> None:
    print(f"inkd-cli: {plain(message)}", file=sys.stderr)


def print_json(value: object) -> None:
    """One line of ASCII. JSON has no bytes, so they become hexadecimal."""
    import json

    print(json.dumps(value, default=bytes.hex), flush=True)
