"""The likeliest code page of text that is not UTF-8 and does not say what it is."""

import re
from itertools import islice

_WESTERN = "cp1252"
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_LABEL = re.compile(rb'(?<![^<>"\n])[^<>"\n\x80-\xff]{0,200}+[\x80-\xff][^<>"\n]{0,400}')
# Western text has no long runs of accents, and no signs in the middle of its words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\0-\x7f]{5}|[^\W\d][¡-¬¯-³¹-¿ƒ†‡ˆ‰][^\W\d]|\ufffd")
_FOREIGN_WORD = re.compile(r"[A-Za-z]?[^\0-\x7f]+[A-Za-z]?")
_CYRILLIC_WORD = re.compile(r"[\u0410-\u042f]?[\u0430-\u044f\u0451]*")


def guess_code_page(data: bytes) -> str:
    # An ink file is nearly all numbers, which would drown its few words.
    words = b"\n".join(found[0] for found in islice(_LABEL.finditer(data), 200))
    as_utf8 = words.decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) > 4 * as_utf8.count("\ufffd"):
        return "utf-8"  # With a stray byte.
    if not _NOT_WESTERN.search(words.decode(_WESTERN, "replace")):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHERS).best()
    guess = best.encoding if best else _WESTERN
    # The library needs more text than a title to know Cyrillic, whose cased words give it away.
    foreign = _FOREIGN_WORD.findall(words.decode("cp1251", "replace"))
    is_cyrillic = all(map(_CYRILLIC_WORD.fullmatch, foreign)) and guess not in ("cp1253", "cp1255")
    return "cp1251" if is_cyrillic else guess


def decoded(data: bytes, encoding: str) -> str:
    """A byte that the encoding has no use for is taken as Western."""
    text = data.decode(encoding, "surrogateescape")
    return re.sub(
        "[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 0xFF]).decode(_WESTERN, "replace"), text
    )
