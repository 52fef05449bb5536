"""Reads the Settings table, which a user may have edited, sorted or added to."""

import difflib
from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from ..errors import InputError, name_some
from .columns import typed_table
from .options import OPTIONS, Options, default_options
from .schema import FORMAT_VERSION, SETTINGS_FIELDS
from .settings import CURVE_USES, VERBATIM_SECTIONS, Curve, Pattern, Settings, Statement
from .words import is_number, is_too_long, one_line, split_quoted

_OPTION_SECTIONS = tuple(dict.fromkeys(option.section for option in OPTIONS.values()))
_LIST_SECTIONS = ("patterns", *CURVE_USES, "controls", "rules", *VERBATIM_SECTIONS)
_SECTIONS = ("format", *_OPTION_SECTIONS, *_LIST_SECTIONS)

_Entries = list[tuple[str, str]]  # the value and the description of each row


def parse_settings(table: pd.DataFrame) -> Settings:
    """The settings in a table, whatever the order of its rows. No rows means the defaults."""
    if table.empty:
        return Settings()
    rows = typed_table(table, SETTINGS_FIELDS, "Settings", label="name")
    rows["section"] = rows["section"].str.lower()
    _check_version(rows)
    rows = rows[(rows["value"] != "") | rows["section"].isin(_OPTION_SECTIONS)]
    for section in rows["section"].unique():
        if section not in _SECTIONS:
            raise InputError(
                f"Settings has a row in the section '{section}', which does not exist. "
                f"Use one of: {', '.join(_SECTIONS)}."
            )
    for text in rows.loc[rows["section"].isin(("options", "controls", "rules")), "value"]:
        if is_too_long(text.partition(";")[0]):
            raise InputError(f"In Settings, '{text[:40]}...' is too long for EPANET. Shorten it.")
    rows = rows.sort_values(["position", "name", "value"])  # rows with no position go last
    return Settings(
        options=_options(rows[rows["section"].isin(_OPTION_SECTIONS)]),
        patterns={name: _pattern(name, part) for name, part in _groups(rows, "patterns")},
        curves={
            (use, name): _curve(name, part)
            for use in CURVE_USES
            for name, part in _groups(rows, use)
        },
        controls=_statements(_entries(rows[rows["section"] == "controls"])),
        rules={name: _statements(part) for name, part in _groups(rows, "rules")},
        verbatim={
            section: [one_line(line) for line in rows.loc[rows["section"] == section, "value"]]
            for section in VERBATIM_SECTIONS
        },
    )


def _check_version(rows: pd.DataFrame) -> None:
    is_version = (rows["section"] == "format") & (rows["name"].str.lower() == "version")
    versions = rows.loc[is_version, "value"].tolist()
    if not versions or not all(map(is_number, versions)):
        raise InputError(
            "The Settings table has no format version. Choose the Settings table that was imported "
            f"with the network, or add the row: section 'format', name 'version', value "
            f"'{FORMAT_VERSION}'."
        )
    newest = max(versions, key=float)
    if float(newest) > FORMAT_VERSION:
        raise InputError(
            f"These layers are in format {newest}, from a newer QuakeMains; this one reads format "
            f"{FORMAT_VERSION}. Update the plugin, or import the .inp file again."
        )


def _options(rows: pd.DataFrame) -> Options:
    options = default_options()
    names = rows["name"].str.lower()
    if names.duplicated().any():
        repeated = name_some(names[names.duplicated()].unique())
        raise InputError(f"Settings gives {repeated} more than once. Keep one row of each.")
    for name, value in zip(names, rows["value"], strict=True):
        if name not in OPTIONS:
            guesses = difflib.get_close_matches(name, OPTIONS, n=1)
            remedy = f"Rename it '{guesses[0]}', or delete" if guesses else "Delete"
            raise InputError(f"Settings has an unknown option, '{name}'. {remedy} the row.")
        options[name] = OPTIONS[name].parse(one_line(value))
    return options


def _groups(rows: pd.DataFrame, section: str) -> Iterable[tuple[str, _Entries]]:
    """The rows of each pattern, curve or rule, in order."""
    rows = rows[rows["section"] == section]
    if (rows["name"] == "").any():
        value = rows.loc[rows["name"] == "", "value"].iloc[0]
        raise InputError(f"In Settings, the row '{value}' of {section} has no name. Enter one.")
    tied = rows.duplicated(["name", "position"])
    if tied.any():
        raise InputError(
            f"In Settings, the rows of {name_some(rows.loc[tied, 'name'].unique())} in {section} "
            "have no clear order. Give each its own position; decimals such as 2.5 are fine."
        )
    groups = defaultdict(list)
    for name, entry in zip(rows["name"], _entries(rows), strict=True):
        groups[name].append(entry)
    return groups.items()


def _entries(rows: pd.DataFrame) -> _Entries:
    return list(zip(rows["value"], rows["description"], strict=True))


def _pattern(name: str, rows: _Entries) -> Pattern:
    multipliers = [number for text, _ in rows for number in _numbers(text, "pattern", name)]
    return Pattern(multipliers, _description(rows))


def _curve(name: str, rows: _Entries) -> Curve:
    points = []
    for text, _ in rows:
        numbers = _numbers(text, "curve", name)
        if len(numbers) != 2:
            raise InputError(
                f"In Settings, curve '{name}' has the row '{text}'. Enter one point a row: two "
                "numbers with a space between."
            )
        points.append((numbers[0], numbers[1]))
    return Curve(points, _description(rows))


def _numbers(text: str, noun: str, name: str) -> list[float]:
    words = [word.removesuffix(",") for word in text.split()]
    for word in words:
        if not is_number(word):
            raise InputError(
                f"In Settings, {noun} '{name}' holds '{word}', which is not a number. Enter "
                "numbers with a decimal point, and spaces between them."
            )
    return [float(word) for word in words]


def _description(rows: _Entries) -> str:
    return " ".join(dict.fromkeys(description for _, description in rows if description))


def _statements(rows: _Entries) -> list[Statement]:
    statements = []
    for text, description in rows:
        code, _, comment = text.partition(";")
        if words := split_quoted(code):
            statements.append(Statement(words, f"{description} {comment}".strip()))
    return statements
