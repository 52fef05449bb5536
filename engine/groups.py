"""Groups of unequal size that are stored end to end in one array."""

import numpy as np

from .array_types import Rows


def starts(counts: Rows) -> Rows:
    """For counts of 2 and 3: the groups start at 0 and 2."""
    return np.cumsum(counts) - counts


def numbered(counts: Rows) -> tuple[Rows, Rows]:
    """For counts of 2 and 3: the owners 0 0 1 1 1, and the places 0 1 0 1 2."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - starts(counts)[owners]
