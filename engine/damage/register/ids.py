"""Matches ids that have been through spreadsheets and number fields."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...array_types import Rows

_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]0*)?")


def loose_id(text: str) -> str:
    """The same for 12, 12.0 and 012, and for p1 and P1."""
    text = unicodedata.normalize("NFKC", text).strip().casefold()
    return number[1] if (number := _WHOLE_NUMBER.fullmatch(text)) else text


def records_by_id(pipe_ids: Sequence[str], record_ids: Sequence[str]) -> list[list[int]]:
    """The places of the records with each pipe's id.

    A record that spells a pipe's id exactly is that pipe's. Any other may match loosely, unless
    that would fit two ids: to EPANET, p1 and P1 are different pipes.
    """
    spelled: dict[str, set[str]] = defaultdict(set)
    for text in pipe_ids:
        spelled[loose_id(text)].add(text)
    places: dict[str, list[int]] = defaultdict(list)
    for place, text in enumerate(record_ids):
        fitting = spelled.get(loose_id(text), set()) if text else set()
        if text in fitting or len(fitting) == 1:
            places[text if text in fitting else next(iter(fitting))].append(place)
    return [places.get(text, []) for text in pipe_ids]


def rows_named(ids: Sequence[str], names: Sequence[str]) -> Rows:
    """Where each name is among the ids, as a spreadsheet may have changed it; -1 if nowhere."""
    rows = np.full(len(names), -1)
    for row, places in reversed(list(enumerate(records_by_id(ids, names)))):
        rows[places] = row
    return rows
