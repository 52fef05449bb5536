"""Lines that only some versions of EPANET open, put in the form that they all do."""

import itertools
import re
from collections.abc import Iterator

from ..inp_text import FREE_TEXT_SECTIONS, LINK_SECTIONS, NODE_SECTIONS, InpText, Line, Notes
from ..units import US_FLOW_UNITS
from ..words import MAX_ID_LENGTH, is_number, keyword, split_words

_FEWEST_ITEMS = {"PIPES": 3, "PUMPS": 3, "VALVES": 5}  # 2.3 passes over a shorter line
_NUMBER_PLACES = {
    "JUNCTIONS": range(1, 3),
    "RESERVOIRS": range(1, 2),
    "TANKS": range(1, 7),
    "PIPES": range(3, 7),
    "VALVES": (3, 6),
    "DEMANDS": range(1, 2),
    "EMITTERS": range(1, 2),
    "PATTERNS": range(1, 40),
    "CURVES": range(1, 3),
    "COORDINATES": range(1, 3),
    "VERTICES": range(1, 3),
}
_NUMBER_AND_SIGN = re.compile(r"([-+.0-9eE]+)[^\0-\x7f].*")
_DEFAULT_ROUGHNESS = {"H-W": "130", "D-W": "0.0005", "C-M": "0.01"}
_STATUSES = ("CV", "OPEN", "CLOSED")


def repaired(text: InpText, notes: Notes) -> Iterator[Line]:
    """The lines as the EPANET that opens them understands them. Each change is noted."""
    nodes = {line.words[0] for line in text.of(*NODE_SECTIONS)}
    links = {line.words[0] for line in text.of(*LINK_SECTIONS)}
    curves = {line.words[0] for line in text.of("CURVES")}
    is_metric, headloss = False, "H-W"  # 2.3's defaults go by the options that it has read so far
    idle = _rules_without_action(text.of("RULES"), notes)
    for line in text.lines:
        if line.number in idle:
            continue
        if not line.text.isascii():
            line = _without_signs(line, notes)
        if line.section in (*NODE_SECTIONS, "DEMANDS") and line.word(2) and not line.words[-1]:
            line = line.reworded(line.words[:-1])  # "" for no pattern
        line = _with_short_link_id(line, notes)
        section, first = line.section, line.words[0]
        if section == "OPTIONS" and line.word(1):
            if keyword(first, ("UNIT",)):
                is_metric = not keyword(line.words[1], US_FLOW_UNITS)
            elif keyword(first, ("HEADL",)):
                headloss = keyword(line.words[1], _DEFAULT_ROUGHNESS) or headloss
        if len(line.words) < _FEWEST_ITEMS.get(section, 0):
            notes.add(line, "too short to describe a link, and left out as EPANET 2.3 does.")
        elif section == "PIPES":
            sizes = ["100", "254"] if is_metric else ["330", "10"]
            yield _whole_pipe(line, [*sizes, _DEFAULT_ROUGHNESS[headloss]], notes)
        elif section == "JUNCTIONS" and len(line.words) == 1:
            notes.add(line, "it has no elevation, so EPANET's default of 0 is used. Check it.")
            yield line.reworded([first, "0"])
        elif section == "VALVES" and len(line.words) == 5 and not keyword(line.words[4], ("GPV",)):
            notes.add(line, "it has no setting, so EPANET 2.3's default of 0 is used. Check it.")
            yield line.reworded([*line.words, "0"])
        elif section == "DEMANDS" and first not in nodes and keyword(first, ("MULT",)):
            option = line.reworded(["DEMAND", "MULTIPLIER", line.word(1) or first])
            yield option._replace(section="OPTIONS")
        elif _names_nothing(line, links if section == "STATUS" else nodes):
            notes.add(
                line, "what it names is not in the model, so it is left out as in EPANET 2.0."
            )
        elif _is_senselessly_negative(line):
            notes.add(line, "the number cannot be negative, so the line is left out.")
        elif section == "TANKS":
            yield _sound_tank(line, curves, notes)
        elif section == "RULES" and len(line.words) != 2 and keyword(first, ("RULE",)):
            yield line.reworded([first, "_".join(line.words[1:]) or "rule"])
        else:
            yield line


def _rules_without_action(lines: list[Line], notes: Notes) -> set[int]:
    """The numbers of the lines of rules that stop before THEN, which EPANET runs to no effect."""
    starts = [row for row, line in enumerate(lines) if keyword(line.words[0], ("RULE",))]
    idle = set()
    for start, end in itertools.pairwise([*starts, len(lines)]):
        if all(keyword(line.words[0], ("IF", "AND", "OR")) for line in lines[start + 1 : end]):
            notes.add(lines[start], "this rule has no THEN, so it does nothing and is left out.")
            idle |= {line.number for line in lines[start:end]}
    return idle


def _names_nothing(line: Line, ids: set[str]) -> bool:
    names_one = line.section in ("QUALITY", "STATUS") and len(line.words) == 2
    return (names_one or line.section == "MIXING") and line.words[0] not in ids


def _is_negative(word: str) -> bool:
    return is_number(word) and float(word) < 0


def _is_senselessly_negative(line: Line) -> bool:
    """Where the number does not bear on the hydraulics, or EPANET puts its default in its place."""
    is_step = line.section == "TIMES" and keyword(line.words[0], ("HYDR", "PATT"))
    is_step = is_step and keyword(line.word(1), ("TIME",))
    return bool(is_step or line.section in ("QUALITY", "ENERGY")) and _is_negative(line.words[-1])


def _sound_tank(line: Line, curves: set[str], notes: Notes) -> Line:
    words = line.words
    has_curve = line.word(7) in curves or line.word(7) in ("", "*")
    if len(words) > 8 and not keyword(words[8], ("YES", "NO")):
        words = words[: 8 if has_curve else 7]
    if _is_negative(line.word(6)):
        words = [*words[:6], "0", *words[7:]]
    if words is line.words:
        return line
    notes.add(line, "some items after its diameter make no sense, and are left out.")
    return line.reworded(words)


def _whole_pipe(line: Line, defaults: list[str], notes: Notes) -> Line:
    words = line.words
    if len(words) < 6:
        notes.add(
            line,
            "it lacks some of length, diameter and roughness, so EPANET 2.3's defaults are used: "
            f"{', '.join(defaults)}, in the file's units. Enter the true values in Links.",
        )
        return line.reworded([*words, *defaults[len(words) - 3 :]])
    if len(words) > 8 and not (is_number(words[6]) and keyword(words[7], _STATUSES)):
        notes.add(line, "the items after its roughness are left out, as EPANET 2.2 does.")
        return line.reworded(words[:6])
    return line


def _without_signs(line: Line, notes: Notes) -> Line:
    """EPANET ends a number at a character outside ASCII."""
    is_blank = (word.isspace() for word in split_words(line.text.partition(";")[0]))
    if line.section not in FREE_TEXT_SECTIONS and any(is_blank):
        notes.add(line, "a no-break space is read as a space here, but as an item by EPANET.")
    words = line.words.copy()
    is_reservoir = line.section == "TANKS" and len(words) <= 3
    for place in _NUMBER_PLACES.get("RESERVOIRS" if is_reservoir else line.section, ()):
        if number := _NUMBER_AND_SIGN.fullmatch(line.word(place)):
            words[place] = number[1]
    if words == line.words:
        return line
    notes.add(line, "like EPANET, the import reads a number only up to its first other character.")
    return line.reworded(words)


def _with_short_link_id(line: Line, notes: Notes) -> Line:
    place = int(line.section == "TAGS")
    is_link = line.section in (*LINK_SECTIONS, "VERTICES", "TAGS")
    if not is_link or len(line.word(place)) <= MAX_ID_LENGTH:
        return line
    if line.section in LINK_SECTIONS:
        notes.add(line, f"its id is cut to {MAX_ID_LENGTH} characters, as EPANET 2.0 does.")
    words = line.words.copy()
    words[place] = words[place][:MAX_ID_LENGTH].rstrip()
    return line.reworded(words)
