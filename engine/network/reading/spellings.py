"""Keywords in other languages and times as people write them, put as EPANET reads them."""

import re

from ..inp_text import Line, Notes
from ..inp_vocabulary import KEYWORDS, plain
from ..words import keyword

_TIME = re.compile(
    r"(?P<hours>\d{1,6}(?:\.\d+)?)(?:[:H](?P<minutes>[0-5]\d)(?P<seconds>:[0-5]\d)?)? ?"
    r"(?:(?P<half>[AP])\.? ?M\.?|(?P<unit>[A-Z]+)\.?)?",
    re.ASCII,
)
_UNITS = {
    "HOURS": ("H", "HR", "HRS", "HOUR", "HOURS"),
    "MINUTES": ("MIN", "MINS", "MINUTE", "MINUTES"),
    "SECONDS": ("S", "SEC", "SECS", "SECOND", "SECONDS"),
    "DAYS": ("D", "DAY", "DAYS"),
}


def in_english(line: Line, notes: Notes) -> Line:
    """The line with its keywords translated. An id is never taken for one."""
    words, text = line.words, line.text
    for places, english in KEYWORDS.get(line.section, ()):
        for place in places:
            word = plain(words[place]) if place < len(words) else ""
            if word in english and not _names_something(line.section, words, place):
                words, text = words.copy(), text.replace(words[place], english[word], 1)
                words[place] = english[word]
    if words is line.words:
        return line
    if line.section != "BACKDROP":
        notes.add(line, "its keywords are not in English, and were translated.")
    return line._replace(words=words, text=text)


def with_plain_time(line: Line, notes: Notes) -> Line:
    """The line with a time such as 6AM, 6 p.m., 6h30 or 18:30 PM respelled."""
    start = _start_of_time(line)
    if start is None:
        return line
    end = len(line.words) - bool(keyword(line.words[-1], ("DISABLED",)))
    written = line.words[start:end]
    time = _TIME.fullmatch(" ".join(written).upper())
    words = _time_words(time) if time else None
    if words is None or _is_plain(written, words):
        return line
    notes.add(line, "EPANET does not read a time that is written so. It was respelled.")
    return line.reworded([*line.words[:start], *words, *line.words[end:]])


def _names_something(section: str, words: list[str], place: int) -> bool:
    if section == "RULES":
        is_feature = place == 2 and not keyword(words[1], ("SYST",))
        return is_feature or (place > 0 and bool(keyword(words[0], ("RULE",))))
    return place == 1 and bool(keyword(words[0], ("PATT", "FILE", "MAP")))


def _start_of_time(line: Line) -> int | None:
    if line.section == "TIMES":
        return next((place for place, word in enumerate(line.words) if word[:1].isdigit()), None)
    if line.section == "CONTROLS" and keyword(line.word(4), ("TIME", "CLOCKTIME")):
        return 5
    is_system = line.section == "RULES" and keyword(line.word(1), ("SYST",))
    return 4 if is_system and keyword(line.word(2), ("TIME", "CLOCKTIME")) else None


def _time_words(time: re.Match[str]) -> list[str] | None:
    clock = time["hours"] + (
        f":{time['minutes']}{time['seconds'] or ''}" if time["minutes"] else ""
    )
    if time["half"]:
        if float(time["hours"]) < 13:
            return [clock, f"{time['half']}M"]
        return [clock] if time["half"] == "P" and float(time["hours"]) < 24 else None
    unit = next((name for name, forms in _UNITS.items() if time["unit"] in forms), None)
    if not time["unit"] or (time["minutes"] and unit == "HOURS"):
        return [clock]
    return [clock, unit] if unit and not time["minutes"] else None


def _is_plain(written: list[str], words: list[str]) -> bool:
    """EPANET reads a unit by its first three letters."""
    return written[0] == words[0] and [w[:3].upper() for w in written[1:]] == [
        w[:3] for w in words[1:]
    ]
