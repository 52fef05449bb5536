"""Short lists of numbers in text fields, such as how a repair rate varies along a pipe."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..array_types import Floats, Rows
from ..errors import InputError
from ..groups import starts
from ..hazard.stretches import MOST_PARTS, Stretches
from ..network.words import is_number

_EVEN_ENOUGH = 1.1  # the highest rate over the lowest
_MOST_NUMBERS = 100


def numbers_text(values: Iterable[float]) -> str:
    """To three figures."""
    return " ".join(f"{value:.3g}" for value in values)


def profile_texts(stretches: Stretches, rates: Floats) -> list[str]:
    """For each link, the rate in equal parts of it over its mean; empty where it hardly varies."""
    first = starts(stretches.counts)
    highest, lowest = np.maximum.reduceat(rates, first), np.minimum.reduceat(rates, first)
    texts = [""] * len(first)
    for row in np.flatnonzero(highest > _EVEN_ENOUGH * lowest):
        own = rates[first[row] : first[row] + stretches.counts[row]]
        texts[row] = numbers_text(own.reshape(min(len(own), MOST_PARTS), -1).mean(1) / own.mean())
    return texts


def parsed(pipes: pd.DataFrame, field: str, count: int | None = None) -> dict[int, Floats]:
    """The numbers of each pipe that has some, by its place in the table."""
    found = {}
    for row in np.flatnonzero(pipes[field] != ""):
        words = pipes[field].iat[row].split()
        is_sound = len(words) == count if count else len(words) <= _MOST_NUMBERS
        numbers = np.array([float(word) if is_number(word) else -1.0 for word in words])
        if not (is_sound and numbers.min() >= 0 and 0 < numbers.max() < 1e9):
            raise InputError(
                f"Pipe '{pipes['id'].iat[row]}': {field} must be "
                f"{count or f'up to {_MOST_NUMBERS}'} numbers with spaces between, none negative "
                "and not all 0. Correct it, or empty it."
            )
        found[int(row)] = numbers
    return found


class Profiles:
    """Turns a share of a pipe's expected repairs into a share of its length."""

    def __init__(self, pipes: pd.DataFrame, field: str) -> None:
        profiles = parsed(pipes, field)
        self._slot = np.full(len(pipes), -1)
        self._slot[list(profiles)] = np.arange(len(profiles))
        self._parts = np.array([len(rates) for rates in profiles.values()], dtype=np.int64)
        self._passed = np.ones((len(profiles), self._parts.max(initial=0) + 1))
        is_reversed = pipes.get("is_reversed", pd.Series(False, pipes.index)).to_numpy(bool)
        for slot, (row, rates) in enumerate(profiles.items()):
            passed = np.cumsum([0, *(rates[::-1] if is_reversed[row] else rates)])
            self._passed[slot, : len(passed)] = passed / passed[-1]

    def positions(self, pipe: Rows, shares: Floats) -> Floats:
        """For shares strictly between 0 and 1."""
        uneven = np.flatnonzero(self._slot[pipe] >= 0)
        if len(uneven) == 0:
            return shares
        slot, share = self._slot[pipe[uneven]], shares[uneven]
        part = (self._passed[slot] < share[:, None]).sum(axis=1) - 1
        before, after = self._passed[slot, part], self._passed[slot, part + 1]
        positions = shares.copy()
        positions[uneven] = (part + (share - before) / (after - before)) / self._parts[slot]
        return positions
