"""Numbers and keywords as text, the way that EPANET reads them."""

import math
import re
from collections.abc import Iterable

# EPANET 2.2 copies a word that it objects to into a short buffer, and crashes if it overflows.
MAX_WORD_LENGTH = 100
MAX_ID_LENGTH = 31  # in bytes
MAX_LINE_BYTES = 1000  # EPANET reads the rest of a longer line as a new one

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_WORD = re.compile(r"[^ \t\r\n]+")
_QUOTED_WORD = re.compile(r'"([^"]*)"?|([^ \t\r\n]+)')


def is_number(word: str) -> bool:
    """Whether a word is a finite decimal number. `float` alone also takes "nan" and "1_0"."""
    return _NUMBER.fullmatch(word) is not None and math.isfinite(float(word))


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def split_words(text: str) -> list[str]:
    """Split at EPANET's separators only: a no-break space can be part of an id."""
    return _WORD.findall(text)


def split_quoted(text: str) -> list[str]:
    """As `split_words`, but what is in double quotes is one word, and no word has blank ends."""
    words = _QUOTED_WORD.findall(text)
    return [
        bare.strip() or " ".join(within.split()) for within, bare in words if not bare.isspace()
    ]


def quoted(word: str) -> str:
    """A word as a line must hold it."""
    return f'"{word}"' if " " in word or not word else word


def joined(words: Iterable[str]) -> str:
    """The text that `split_quoted` makes these words of."""
    return " ".join(map(quoted, words))


def is_too_long(code: str) -> bool:
    """Whether a line, without its comment, is more than EPANET can safely be given."""
    if len(code) <= MAX_WORD_LENGTH:
        return False
    return len(code) > MAX_LINE_BYTES or any(len(w) > MAX_WORD_LENGTH for w in split_words(code))


def keyword(word: str, stems: Iterable[str]) -> str:
    """The first upper-case stem that the word begins with in any case, or ""."""
    upper = word.upper()
    for stem in stems:
        if upper.startswith(stem):
            return stem
    return ""


def one_line(text: str) -> str:
    """Text without its line breaks."""
    return " ".join(text.splitlines()).replace("\0", "").replace("\x1a", "").strip()
