"""Nodes or links as records by id, which the later sections of a file add to."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from ...fields import Field
from ..inp_text import InpText, Line
from ..words import keyword

Record = dict[str, Any]
Records = dict[str, Record]


def records_of(lines: list[Line], read: Callable[[Line], Record]) -> Records:
    """A record for each line, with its id, its comment and whatever `read` finds."""
    return {
        line.words[0]: {"id": line.words[0], "description": line.comment} | read(line)
        for line in lines
    }


def table_of(records: Records, fields: Sequence[Field]) -> pd.DataFrame:
    """A row for each record, and a column for each field."""
    columns, used = {}, set[str]().union(*records.values())
    for field in fields:
        name, null = field.name, "" if field.kind is str else float("nan")
        values = [record.get(name, null) for record in records.values()] if name in used else null
        columns[name] = pd.Series(values, pd.RangeIndex(len(records)), field.kind)
    return pd.DataFrame(columns)


def optional_number(line: Line, place: int) -> float:
    """0 if the line stops before it."""
    return line.value(place) if line.word(place) else 0.0


@functools.lru_cache(maxsize=256)
def code_of(word: str, codes: tuple[str, ...]) -> str:
    """The lower-case code that the word begins with, if any."""
    return keyword(word, map(str.upper, codes)).lower()


def add_rates(records: Records, text: InpText, fields: dict[str, str], kind: str) -> None:
    """The rates in [REACTIONS], for features of one kind. `fields` are by keyword."""
    for line in text.of("REACTIONS"):
        if len(line.words) > 2 and (stem := keyword(line.words[0], fields)):
            for record in selected(records, line.words[1:-1]):
                if record["type"] == kind:
                    record[fields[stem]] = line.value(-1)


def add_tags(records: Records, text: InpText, stem: str) -> None:
    """The tags that [TAGS] gives under this keyword."""
    for line in text.of("TAGS"):
        if keyword(line.words[0], (stem,)) and line.word(1) in records:
            records[line.words[1]]["tag"] = " ".join(line.words[2:])


def selected(records: Records, ids: list[str]) -> list[Record]:
    """The records that one id names, or that two span: by number if both begin with one."""
    if len(ids) < 2:
        return [records[name] for name in ids if name in records]
    first, last = _leading_number(ids[0]), _leading_number(ids[1])
    if first > 0 and last > 0:
        return [item for name, item in records.items() if first <= _leading_number(name) <= last]
    return [item for name, item in records.items() if ids[0] <= name <= ids[1]]


def _leading_number(name: str) -> int:
    digits = re.match(r"[0-9]+", name)
    return int(digits[0]) if digits else 0
