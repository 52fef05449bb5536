"""The text that EPANET is given to check, and the way back from its objections to the lines."""

import re
from collections.abc import Iterable

from .crash_guards import refuse_what_crashes_epanet
from .inp_text import FREE_TEXT_SECTIONS, LINK_SECTIONS, NODE_SECTIONS, Line
from .toolkit import EpanetError
from .words import MAX_ID_LENGTH, keyword

# EPANET 2.2 skips these, or gains nothing from them here.
_UNCHECKED = (*FREE_TEXT_SECTIONS, "TAGS", "COORDINATES", "VERTICES", "LEAKAGE")
_NAMING = (*NODE_SECTIONS, *LINK_SECTIONS, "PATTERNS", "CURVES")
_ORDER = dict.fromkeys(NODE_SECTIONS, 0) | dict.fromkeys(LINK_SECTIONS, 1)
# EPANET 2.2 reads no line of a model that lacks a junction or a source, so these are lent to it.
_LENT = "[JUNCTIONS]\n~j 0\n[RESERVOIRS]\n~r 0\n[PIPES]\n~p ~r ~j 1 1 1"
# Faults that keep a model from running but not, in EPANET 2.3, from opening; and where they lie.
FLAWS = {
    225: NODE_SECTIONS,
    226: ("PUMPS",),
    227: ("PUMPS",),
    230: ("CURVES",),
    233: NODE_SECTIONS,
    234: NODE_SECTIONS,
}
MAX_OBJECTIONS = 5
_OBJECTION = re.compile(r"^ *(?:Input )?Error (\d+): *(.*)\n(.*)", re.M)
_ALIAS = re.compile(r"[A-Za-z]*~(\d+)~")
# In [DEMANDS], 2.2 takes MULT for a keyword; and it reads past the end of the longest curve ids.
_AWKWARD = re.compile(r'[^ -}]|"|(?i:\bMULT)|(?<!\S)(?![-+]?\d*\.\d)\S{31}(?!\S)')
_SUSPECT = re.compile(r"[^ !#-}]|[Mm][Uu][Ll][Tt]")  # far quicker, and so tried on every line
_REMEDIES = {
    201: "Check the line against EPANET's format",
    202: "Enter a valid number, with a decimal point",
    203: "Add the node, or correct its id",
    204: "Add the link, or correct its id",
    205: "Add the pattern, or correct its name",
    206: "Add the curve, or correct its name",
    207: "A check valve cannot be controlled: remove this, or make it a plain pipe",
    211: "Lengths, diameters and roughness must be above 0",
    215: "Give each its own id",
    219: "Put a short pipe between the valve and the tank or reservoir",
    220: "Put a short pipe between the two valves",
    221: "Order a rule's clauses as IF, AND or OR, THEN, ELSE, PRIORITY",
    222: "Join it to two different nodes",
    225: "Keep the initial level between the others, and all within the volume curve",
    226: "Give the pump a head curve or a power",
    227: "The head must fall as the flow rises",
    230: "Order the curve's points by rising x",
    233: "Connect it, or delete it",
    234: "Connect it, or delete it",
}


class CheckScript:
    """Lines as EPANET is given them: nodes and links first, and with aliases for awkward words."""

    def __init__(self, lines: Iterable[Line], cite_numbers: bool) -> None:
        self._lines = [line for line in lines if line.section not in _UNCHECKED]
        self._lines.sort(key=lambda line: _ORDER.get(line.section, 2))
        self._cite_numbers = cite_numbers
        self._aliases: dict[str, int] = {}
        text, section = [_LENT], ""
        for row, line in enumerate(self._lines):
            if line.section != section:
                section = line.section
                text.append(f"[{section}]")
            text.append(self._code(line) + ("" if section == "RULES" else f" ;{row}"))
        self.text = "\n".join([*text, "[END]\n"]).encode("ascii")

    def objections(self, error: EpanetError) -> list[tuple[int, str]]:
        """Each error's code, and a message with its line."""
        found = [
            (int(code), reason, echo)
            for code, reason, echo in _OBJECTION.findall(_spaced(error.report))
            if code != "200"  # "one or more errors"
        ] or [(error.code, str(error).partition(": ")[2], "")]
        return [self._objection(*each) for each in found[: MAX_OBJECTIONS + 1]]

    def _code(self, line: Line) -> str:
        words = line.sent or line.words
        code = " ".join(words)
        refuse_what_crashes_epanet(line, code)
        if line.section in _NAMING and len(words[0]) > MAX_ID_LENGTH:  # an alias would hide it
            raise line.refusal(f"the id is too long. Use at most {MAX_ID_LENGTH} characters.")
        if _SUSPECT.search(code) or '"' in line.text or max(map(len, words)) >= MAX_ID_LENGTH:
            return " ".join(self._aliased(word) for word in words)
        return code

    def _aliased(self, word: str) -> str:
        if not word:
            return "*"  # EPANET's mark for an item left out
        if " " not in word and not _AWKWARD.search(word):
            return word
        # EPANET knows a keyword by its start, so that is kept.
        start = re.split(r"[^A-Za-z]|(?i:^MULT)", word)[0][:12]
        return f"{start}~{self._aliases.setdefault(word, len(self._aliases))}~"

    def _objection(self, code: int, reason: str, echo: str) -> tuple[int, str]:
        reason = re.sub(r"^Error \d+: *| in \[\w+\] section|: *$", "", " ".join(reason.split()))
        originals = list(self._aliases)
        reason = _ALIAS.sub(lambda alias: originals[int(alias[1])], reason)
        place = "Model"
        if line := self._line_of(code, reason, echo):
            place = line.label() if self._cite_numbers else f"'{' '.join(line.words)}'"
        return code, f"{place}: {reason} (error {code}). {_REMEDIES.get(code, 'Correct it')}."

    def _line_of(self, code: int, reason: str, echo: str) -> Line | None:
        if row := re.search(r" ;(\d+)\s*$", echo):
            return self._lines[int(row[1])]
        if code in FLAWS:  # the message ends in an id
            lines = (line for line in self._lines if line.section in FLAWS[code])
            return next((line for line in lines if reason.endswith(f" {line.words[0]}")), None)
        # A rule's clause is echoed without its comment, and other rules may have the same one.
        matches, in_rule = [], False
        for line in (line for line in self._lines if line.section == "RULES"):
            if keyword(line.words[0], ("RULE",)):
                in_rule = reason.endswith(f"Rule {line.word(1)}")
            if self._code(line).split() == echo.split():
                matches.append((not in_rule, line.number, line))
        return min(matches)[2] if matches else None


def _spaced(report: str) -> str:
    """The report with a blank line before each error, so that none is taken for an echo."""
    return re.sub(r"\n(?= *(Input )?Error)", "\n\n", report.replace("\r", "")) + "\n"
