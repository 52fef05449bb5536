"""The settings of an .inp file that EPANET has accepted, in the file's own units."""

import ctypes
import re
from collections import Counter

import pandas as pd

from ..contents import CURVE_FIELDS
from ..inp_dialect import is_report_file, needs_epanet_23
from ..inp_text import InpText, Line
from ..options import OPTIONS, Options, default_options
from ..settings import CURVE_USES, VERBATIM_SECTIONS, Curve, Pattern, Settings, Statement
from ..toolkit import Project
from ..units import FLOW_UNITS, PRESSURE_UNITS
from ..words import MAX_ID_LENGTH, joined, keyword

_HEADLOSS_FORMULA, _EXTRA_TRIALS = 7, 14  # EN_getoption's codes
_CURVE_LABEL = re.compile(r"(?:^|\s)(PUMP|EFFICIENCY|VOLUME|HEADLOSS|VALVE): *")

# The options that 2.2's toolkit does not give, by their section and the stems of their keywords.
_NUMBERS_IN_TEXT = {
    "htol": ("OPTIONS", "HTOL"),
    "qtol": ("OPTIONS", "QTOL"),
    "rqtol": ("OPTIONS", "RQTOL"),
    "bulk_rate_per_day": ("REACTIONS", "GLOB", "BULK"),
    "wall_rate_per_day": ("REACTIONS", "GLOB", "WALL"),
    "roughness_correlation": ("REACTIONS", "ROUG"),
}


def read_settings(
    text: InpText, project: Project, nodes: pd.DataFrame, links: pd.DataFrame
) -> Settings:
    """Options and times come from EPANET itself, which fills in defaults that depend on others."""
    patterns = _patterns(text.of("PATTERNS"))
    options = default_options() | _toolkit_options(project)
    options |= _text_options(text, str(options["flow_units"]))
    if options["default_pattern"] not in patterns:
        options["default_pattern"] = ""  # EPANET then holds such demands constant
    return Settings(
        options=options,
        patterns=patterns,
        curves=_curves(text.of("CURVES"), nodes, links),
        controls=[_statement(line) for line in text.of("CONTROLS")],
        rules=_rules(text.of("RULES")),
        verbatim={
            section: [line.text for line in text.of(section.upper()) if not is_report_file(line)]
            for section in VERBATIM_SECTIONS
        },
    )


def _toolkit_options(project: Project) -> Options:
    options: Options = {}
    for name, option in OPTIONS.items():
        if option.code is not None and option.section == "times":
            value = project.get_seconds("gettimeparam", option.code)
            options[name] = option.choices[value] if option.choices else value
        elif option.code is not None:
            options[name] = _as_typed(project.get_float("getoption", option.code))
    model, minimum, required, exponent = project.get(
        "getdemandmodel", out=(ctypes.c_int, *[ctypes.c_double] * 3)
    )
    formula = int(project.get_float("getoption", _HEADLOSS_FORMULA))
    extra_trials = int(project.get_float("getoption", _EXTRA_TRIALS))
    return options | {
        "flow_units": FLOW_UNITS[project.get_int("getflowunits")],
        "headloss": OPTIONS["headloss"].choices[formula],
        "unbalanced": "STOP" if extra_trials < 0 else f"CONTINUE {extra_trials}",
        "demand_model": OPTIONS["demand_model"].choices[model],
        "minimum_pressure_m": _as_typed(minimum),
        "required_pressure_m": _as_typed(required),
        "pressure_exponent": exponent,
    }


def _as_typed(value: float) -> float:
    """A number without the noise of its trip through EPANET's internal units."""
    return float(f"{value:.14g}")


def _text_options(text: InpText, flow_units: str) -> Options:
    options: Options = {"default_pattern": "1"}
    for name, (section, *stems) in _NUMBERS_IN_TEXT.items():
        for line in _starting(text, section, *stems):
            options[name] = line.value(1 if section == "OPTIONS" else -1)
    for line in _starting(text, "OPTIONS", "UNIT"):
        options["flow_units"] = keyword(line.words[1], ("CMS",)) or flow_units
    for line in _starting(text, "OPTIONS", "PRES"):
        if units := keyword(line.words[1], PRESSURE_UNITS):
            options["pressure_units"] = units
    for line in _starting(text, "OPTIONS", "BACK", "ALLOW"):
        options["emitter_backflow"] = keyword(line.words[2], ("YES", "NO"))
    for line in _starting(text, "OPTIONS", "PATT"):
        options["default_pattern"] = line.words[1]
    for line in _starting(text, "OPTIONS", "QUAL"):
        options["quality"] = joined(line.words[1:])
    for line in _starting(text, "ENERGY", "GLOB", "PATT"):
        options["price_pattern"] = line.words[-1]
    return options | {"epanet_version": "2.3" if needs_epanet_23(text) else "2.2"}


def _starting(text: InpText, section: str, *stems: str) -> list[Line]:
    """The lines that begin with these keywords and go on to a value."""
    return [
        line
        for line in text.of(section)
        if len(line.words) > len(stems)
        and all(keyword(line.words[place], (stem,)) for place, stem in enumerate(stems))
    ]


def _patterns(lines: list[Line]) -> dict[str, Pattern]:
    patterns: dict[str, Pattern] = {}
    for line in lines:
        pattern = patterns.setdefault(line.words[0], Pattern([], _remarks(line)))
        pattern.multipliers.extend(line.value(place) for place in range(1, len(line.words)))
    return patterns


def _curves(
    lines: list[Line], nodes: pd.DataFrame, links: pd.DataFrame
) -> dict[tuple[str, str], Curve]:
    """A curve's units follow from its use, so one with two uses becomes two curves."""
    points: dict[str, list[tuple[float, float]]] = {}
    first_lines: dict[str, Line] = {}
    for line in lines:
        points.setdefault(line.words[0], []).append((line.value(1), line.value(2)))
        first_lines.setdefault(line.words[0], line)
    used = {}
    for use, (kind, field) in CURVE_FIELDS.items():
        table = nodes if kind == "tank" else links
        used[use] = set(table.loc[table["type"] == kind, field])
    curves = {}
    for name, line in first_lines.items():
        description = _CURVE_LABEL.sub(" ", _remarks(line)).strip()
        for use in [use for use in used if name in used[use]] or [_declared_use(line)]:
            curves[use, name] = Curve(points[name], description)
    return curves


def _declared_use(line: Line) -> str:
    """What an unused curve is for: EPANET's editor says so in a comment, and 2.3 in a word."""
    label = _CURVE_LABEL.search(line.preamble)
    declared = (line.word(3) or (label[1] if label else "")).upper()
    uses = (use for use in CURVE_FIELDS if declared.startswith(CURVE_USES[use].label[:5]))
    return next(uses, "unused_curves")


def _rules(lines: list[Line]) -> dict[str, list[Statement]]:
    rules: dict[str, list[Statement]] = {}
    clauses: list[Statement] = []
    heading = ""
    repeats: Counter[str] = Counter()
    for line in lines:
        if keyword(line.words[0], ("RULE",)):
            name = label = re.sub(r'[\0- "]|^\[', "_", line.word(1))[:MAX_ID_LENGTH] or "rule"
            while name in rules:  # EPANET lets rules share a name; Settings groups rows by it
                repeats[label] += 1
                name = f"{label[:24]}_{repeats[label] + 1}"
            clauses = rules[name] = []
            heading = _remarks(line)
        else:
            clauses.append(Statement(line.words, f"{heading} {_remarks(line)}".strip()))
            heading = ""
    return rules


def _statement(line: Line) -> Statement:
    return Statement(line.words, _remarks(line))


def _remarks(line: Line) -> str:
    return f"{line.preamble} {line.comment}".strip()
