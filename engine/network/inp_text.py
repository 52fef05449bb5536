"""From the text of an .inp file to its lines, each split into words and a comment."""

import difflib
import functools
import itertools
import operator
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import InputError
from ..progress import Progress
from .inp_vocabulary import SECTION_NAMES, plain
from .words import joined, split_quoted

# fmt: off
SECTIONS = (
    "TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "TAGS", "DEMANDS",
    "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "ENERGY", "EMITTERS", "LEAKAGE",
    "QUALITY", "SOURCES", "REACTIONS", "MIXING", "ROUGHNESS", "TIMES", "REPORT", "OPTIONS",
    "COORDINATES", "VERTICES", "LABELS", "BACKDROP", "END",
)
# fmt: on
FREE_TEXT_SECTIONS = ("TITLE", "LABELS", "BACKDROP")
NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")

_SECTION_BY_NAME = SECTION_NAMES | {
    name[:length]: name for name in SECTIONS for length in range(min(4, len(name)), len(name) + 1)
}
_MAX_LINE_LENGTH = 10_000  # ten times what EPANET reads
_MAX_WORDS = 40  # EPANET reads no more from a line
_LINES_PER_UPDATE = 5000
_LINE_BREAK = re.compile(r"\r\n?|\n")
_HEADER = re.compile(r"\s*\[\s*(\w*)")
_COLUMN_HEADINGS = re.compile(r";|ID\s+(Multipliers|X-Value)|[-=\s]*$", re.IGNORECASE)


class Line(NamedTuple):
    """A line that holds data. `preamble` is what the comment lines just above it say."""

    number: int
    section: str
    words: list[str]
    comment: str
    preamble: str
    text: str
    sent: list[str] | None = None  # what EPANET 2.2 is given in place of the words

    def word(self, place: int) -> str:
        """A word that the line may leave out, or ""."""
        return self.words[place] if place < len(self.words) else ""

    def value(self, place: int) -> float:
        """A word that must be a number."""
        try:
            value = float(self.words[place])
        except (IndexError, ValueError):
            value = float("nan")
        if value - value != 0:  # EPANET would take "nan" and "inf"
            raise self.refusal(f"item {place + 1} must be a number, as 1.5. Correct the line.")
        return value

    def reworded(self, words: list[str]) -> "Line":
        """The line with other words."""
        return self._replace(words=words, text=joined(words))

    def refusal(self, problem: str) -> InputError:
        """An error that points to this line."""
        return InputError(f"{self.label()}: {problem}")

    def label(self) -> str:
        """Where the line is and what it says, for a message."""
        code = " ".join(self.words)
        shown = code if len(code) <= 80 else f"{code[:76]} ..."
        return f"Line {self.number}, in [{self.section}] ('{shown}')"


class InpText:
    """A file's data lines: all of them in order, or those of some sections."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = list(lines)
        self._by_section: dict[str, list[Line]] = {name: [] for name in SECTIONS}
        for line in self.lines:
            self._by_section[line.section].append(line)

    def of(self, *sections: str) -> list[Line]:
        """The lines of these sections, in the file's order."""
        lines = itertools.chain.from_iterable(self._by_section[name] for name in sections)
        return sorted(lines, key=operator.attrgetter("number"))


class Notes:
    """What the import changed or left out. Each kind gets one warning, for all its lines."""

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[str, int]] = {}

    def add(self, line: Line | str, remark: str) -> None:
        """Note a remark about a line, or about the place that a text names."""
        first, count = self._kinds.get(remark, ("", 0))
        self._kinds[remark] = first or (line if isinstance(line, str) else line.label()), count + 1

    def clear(self) -> None:
        """Forget every remark."""
        self._kinds.clear()

    def warnings(self) -> list[str]:
        """One for each kind of remark."""
        return [
            f"{first}: {remark}" + (f" The same goes for {count - 1:,} more." if count > 1 else "")
            for remark, (first, count) in self._kinds.items()
        ]


def data_lines(text: str, progress: Progress, notes: Notes) -> Iterator[Line]:
    """The lines up to [END] that hold data."""
    raw_lines = _LINE_BREAK.split(text)
    section, header = "", ""
    preamble: list[str] = []
    for number, raw in enumerate(raw_lines, start=1):
        if number % _LINES_PER_UPDATE == 0:
            progress.update(number / len(raw_lines))
        if "\0" in raw:
            notes.add(f"Line {number}", "it holds binary data, from which on EPANET ignores it.")
            raw = raw.partition("\0")[0]
        code, _, comment = raw[:_MAX_LINE_LENGTH].partition(";")
        is_plain = code.isascii() and '"' not in code
        words = code.split() if is_plain else split_quoted(code)
        if not words:
            if not _COLUMN_HEADINGS.match(comment):
                preamble.append(comment.strip())
        elif words[0].startswith("["):
            header, preamble = code.strip()[:60], []
            section = _section(header)
            if section == "END":
                return
        elif section:
            kept = raw[:_MAX_LINE_LENGTH].strip()
            line = Line(number, section, words, comment.strip(), " ".join(preamble), kept)
            yield line if len(words) <= _MAX_WORDS else _shortened(line, notes)
            preamble = []
        else:
            _note_stray_line(f"Line {number} ('{raw.strip()[:60]}')", header, notes)


def _section_name(header: str) -> str:
    name = _HEADER.match(header.lstrip('"'))
    return plain(name[1]) if name else ""


def _section(header: str) -> str:
    return _SECTION_BY_NAME.get(_section_name(header), "")


def _shortened(line: Line, notes: Notes) -> Line:
    if line.section not in FREE_TEXT_SECTIONS:
        notes.add(
            line,
            f"like EPANET, the import reads only the first {_MAX_WORDS} items of a line. If the "
            "rest matter, break the line up.",
        )
    return line._replace(words=line.words[:_MAX_WORDS])


def _note_stray_line(place: str, header: str, notes: Notes) -> None:
    if not header:
        notes.add(place, "it comes before the first section, and is left out.")
    elif meant := _misspelt(_section_name(header)):  # leaving it out would change the model
        raise InputError(
            f"{place} is in {header}, which is not an EPANET section. If [{meant}] is meant, "
            "correct the heading; if not, remove the section."
        )
    else:
        notes.add(place, "its section is not one of EPANET's, and is left out.")


@functools.lru_cache(maxsize=64)
def _misspelt(name: str) -> str:
    return next(iter(difflib.get_close_matches(name, SECTIONS, n=1, cutoff=0.8)), "")
