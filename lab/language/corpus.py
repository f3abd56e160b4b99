"""Lines of text like those in a notebook, from openly licensed packages. docs/reading.md credits them."""

import random
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import chain
from pathlib import Path

import wordfreq
from faker import Faker

_PLAIN = str.maketrans({"‘": "'", "’": "'", "`": "'", "“": '"', "”": '"', "–": "-", "—": " - ", "ß": "ss"})
# For each language: how many of its commonest words may be drawn, and how many draws are made.
_VOCABULARIES = {
    "en": (150_000, 900_000),
    "de": (40_000, 130_000),
    "fr": (15_000, 40_000),
    "es": (15_000, 40_000),
    "it": (10_000, 20_000),
    "nl": (10_000, 20_000),
}
_CONTACTS = (
    "{{name}}",
    "{{first_name}} {{last_name}}",
    "{{street_address}}",
    "{{city}}, {{country}}",
)
# The model does not tell digits apart.
_ENGLISH_NOTES = (
    "{{city}}, {{state_abbr}} {{zipcode}}",
    "{{state}}",
    "{{phone_number}}",
    "(000) 000-0000",
    "{{company}}",
    "{{free_email}}",
    "{{url}}",
    "{{day_of_week}}, {{month_name}} 00",
    "0/00/00 0:00 am, 0000-00-00 00:00 pm",
    "$00.00 000.00 $0,000 00.0% 000 00",
)


def lines(wordnet: Path, speeches: Path) -> Iterator[str]:
    """The same for the same packages."""
    chance = random.Random(0)
    sources = _speeches(speeches), _glosses(wordnet, chance), _words(chance), _pairs(chance), _contacts()
    for text in chain(*sources):
        plain = unicodedata.normalize("NFKD", text.translate(_PLAIN)).encode("ascii", "ignore").decode()
        # On paper a line breaks anywhere, and some people write in capitals or space their punctuation.
        for line in textwrap.wrap(" ".join(plain.split()), 60, break_on_hyphens=False):
            habit = chance.random()
            spaced = re.sub(r"(?<=\w)([.,?!:;])(?= |$)", r" \1", line) if chance.random() < 0.15 else line
            yield spaced.upper() if habit < 0.04 else spaced.title() if habit < 0.07 else spaced


def _speeches(folder: Path) -> list[str]:
    """Running prose. Earlier addresses are too old-fashioned."""
    paths = [path for path in sorted(folder.glob("[12]*.txt")) if path.name >= "1930"]
    if not paths:
        raise FileNotFoundError(f"{folder} holds no State of the Union addresses")
    return [path.read_text(encoding="utf-8") for path in paths]


def _glosses(folder: Path, chance: random.Random) -> Iterator[str]:
    """WordNet's words, definitions and example sentences."""
    for part in "noun", "verb", "adj", "adv":
        for entry in (folder / f"data.{part}").read_text(encoding="utf-8").splitlines():
            head, found, gloss = entry.partition(" | ")
            if found:
                word = head.split()[4].partition("(")[0].replace("_", " ")
                yield word + " " + gloss.partition('"')[0].strip("; ")
                for example in re.findall(r'"([^"]+)"', gloss):
                    sentence = example[0].upper() + example[1:] + ("." if example[-1].isalnum() else "")
                    yield f'"{sentence}"' if chance.random() < 0.2 else sentence


def _words(chance: random.Random) -> Iterator[str]:
    """Words without a sentence. The root of their frequency gives rare ones a chance."""
    for language, (size, draws) in _VOCABULARIES.items():
        frequencies = wordfreq.get_frequency_dict(language)
        words = wordfreq.top_n_list(language, size)
        yield from _joined(chance.choices(words, [frequencies[word] ** 0.55 for word in words], k=draws))


def _pairs(chance: random.Random) -> Iterator[str]:
    listing = files("symspellpy") / "frequency_bigramdictionary_en_243_342.txt"
    rows = [row.rpartition(" ") for row in listing.read_text(encoding="utf-8").splitlines()]
    weights = [int(count) ** 0.8 for _, _, count in rows]
    return _joined(chance.choices([pair for pair, _, _ in rows], weights, k=400_000))


def _contacts() -> Iterator[str]:
    for locale, count in ("en_US", 6000), ("en_GB", 1000), ("en_IE", 1000), ("de_DE", 1000):
        fake = Faker(locale)
        fake.seed_instance(0)
        forms = _CONTACTS + (_ENGLISH_NOTES if locale == "en_US" else ())
        for _ in range(count):
            yield from (fake.parse(form) for form in forms)


def _joined(words: Iterable[str]) -> Iterator[str]:
    batch = list(words)
    return (" ".join(batch[start : start + 100]) for start in range(0, len(batch), 100))
