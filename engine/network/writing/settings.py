"""The lines that the Settings table gives."""

from ..contents import Contents
from ..options import OPTIONS, units_of
from ..settings import CURVE_USES, Settings, multiplier_rows
from ..words import joined, keyword, one_line, split_quoted
from .lines import Placed, fitted, line_of

_MIN_PRESSURE_RANGE = 0.1  # EPANET refuses a narrower range, and assumes this when given none
# EPANET refuses the first three at 0, and EPANET 2.0 does not know the rest.
_ONLY_IF_SET = (
    *("htol", "qtol", "rqtol", "head_error_m", "flow_change_lps"),
    *("demand_model", "minimum_pressure_m", "pressure_exponent"),
)


def option_lines(settings: Settings) -> Placed:
    """The single-valued settings."""
    options = dict(settings.options)
    if not options["default_pattern"] and "1" in settings.patterns:
        # Told nothing, EPANET would use pattern 1; told of one that is missing, it uses none.
        names = (f"none{number or ''}" for number in range(len(settings.patterns) + 1))
        options["default_pattern"] = next(name for name in names if name not in settings.patterns)
    pressure_range = float(options["required_pressure_m"]) - float(options["minimum_pressure_m"])
    if pressure_range < _MIN_PRESSURE_RANGE + 1e-9:
        options["required_pressure_m"] = ""
    for name, option in OPTIONS.items():
        is_unset = options[name] == "" or (name in _ONLY_IF_SET and options[name] == option.default)
        if option.keyword and not is_unset:
            yield option.section.upper(), f" {option.keyword:22}{option.text(options[name])}"
    units = units_of(settings.options)
    if options["emitter_backflow"] == "NO":
        yield "OPTIONS", " BACKFLOW ALLOWED      NO"
    elif units.epanet_version == "2.3" and units.depends_on_version():
        yield "OPTIONS", " BACKFLOW ALLOWED      YES"  # 2.3's default; it keeps 2.2 from misreading


def operation_lines(settings: Settings) -> Placed:
    """Patterns, curves, controls and rules."""
    for name, pattern in settings.patterns.items():
        if pattern.description:
            yield "PATTERNS", fitted(f";{one_line(pattern.description)}")
        for row in multiplier_rows(pattern):
            yield "PATTERNS", line_of(name, row)
    for (use, name), curve in settings.curves.items():
        label = CURVE_USES[use].label and f"{CURVE_USES[use].label}: "
        yield "CURVES", fitted(f";{label}{one_line(curve.description)}")
        for point in curve.points:
            yield "CURVES", line_of(name, *point)
    for words, description in settings.controls:
        yield "CONTROLS", line_of(joined(words), comment=description)
    for name, clauses in settings.rules.items():
        yield "RULES", f"RULE {name}"
        for words, description in clauses:
            yield "RULES", line_of(joined(words), comment=description)


def verbatim_lines(contents: Contents) -> Placed:
    """The sections that are kept as they were written."""
    ids = {"NODE": set(contents.nodes["id"]), "LINK": set(contents.links["id"])}
    for section, lines in contents.settings.verbatim.items():
        for line in lines:
            first, *rest = split_quoted(line.partition(";")[0]) or [""]
            if section == "report" and (stem := keyword(first, ids)):
                # EPANET refuses to report on features that have been deleted.
                kept = [
                    word for word in rest if word in ids[stem] or word.upper() in ("ALL", "NONE")
                ]
                line = joined([first, *kept]) if kept else ""
            if line:
                is_like_header = line.lstrip('"').startswith("[")
                yield section.upper(), fitted(f"- {line}" if is_like_header else line)
