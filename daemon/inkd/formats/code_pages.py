"""The likeliest code page of text that is not UTF-8 and does not say what it is."""

import re
from itertools import islice

_WESTERN = "cp1252"
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_LABEL = re.compile(rb'(?<![^<>"\n])[^<>"\n\x80-\xff]{0,200}+[\x80-\xff][^<>"\n]{0,400}')
# Western text has no long runs of accents, and no signs in the middle of its words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\0-\x7f]{5}|[^\W\d][¡-¬¯-³¹-¿ƒ†‡ˆ‰][^\W\d]|\ufffd")
_ACCENTED = re.compile(r"[^\0-\x7f]+")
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
    # A few Cyrillic letters also pair up into Chinese or Korean, but those do not fall into cased words.
    is_doubtful = not best or len(str(best)) < len(words)
    if is_doubtful and all(
        map(_CYRILLIC_WORD.fullmatch, _ACCENTED.findall(words.decode("cp1251", "replace")))
    ):
        return "cp1251"
    return best.encoding if best else _WESTERN
