"""Items as one line of the file, within what EPANET can read."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..words import MAX_LINE_BYTES, number_text, one_line, quoted, split_quoted

Placed = Iterator[tuple[str, str]]  # each line with the name of its section


def features_of(table: pd.DataFrame, names: Sequence[str]) -> Iterator[Any]:
    """The rows as named tuples, with their ids as a line must hold them."""
    ids = [name for name in ("id", "from_node", "to_node") if name in names]
    table = table[names].assign(**{name: table[name].map(quoted) for name in ids})
    return table.itertuples(index=False)


def padded(line: str) -> str:
    """After an id with spaces EPANET reads on past the line's end, and must find blanks there."""
    code, _, comment = line.partition(";")
    overrun = sum(len(word.encode()) + 2 for word in split_quoted(code) if " " in word)
    return fitted(f"{code};{' ' * overrun}{comment}") if overrun else line


def line_of(*items: str | float, comment: str = "") -> str:
    """The items in columns."""
    words = [item if isinstance(item, str) else number_text(item) for item in items]
    line = " " + " ".join([word.ljust(15) for word in words]).rstrip()
    return fitted(f"{line} ;{one_line(comment)}") if comment else line


def fitted(line: str) -> str:
    """Cut short, if it is longer than EPANET reads."""
    return line.encode(errors="replace")[:MAX_LINE_BYTES].decode(errors="ignore")


def is_given(value: float) -> bool:
    """Whether a field of numbers is filled in."""
    return not math.isnan(value)
