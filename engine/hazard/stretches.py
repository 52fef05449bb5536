"""Cuts links into short stretches of equal length, so that a hazard can vary along each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..array_types import Floats, Rows
from ..groups import numbered

MOST_PARTS = 20  # of a profile. A link with more stretches has a multiple of this

_STRETCH_M = 10.0
_MOST_STRETCHES = 50 * MOST_PARTS


@dataclass(frozen=True)
class Stretches:
    """Each link's stretches in turn, from the start of its line."""

    counts: Rows  # for each link
    link: Rows
    middles: Floats  # (stretches, 2); NaN for a link with no line

    @classmethod
    def of(cls, links: pd.DataFrame) -> "Stretches":
        """By each link's `length_m`, so that the unit of the coordinates does not matter."""
        wanted = np.clip(np.ceil(links["length_m"].to_numpy() / _STRETCH_M), 1, _MOST_STRETCHES)
        rounded = np.ceil(wanted / MOST_PARTS) * MOST_PARTS
        counts = np.where(wanted > MOST_PARTS, rounded, wanted).astype(np.int64)
        link, number = numbered(counts)
        middles = points_along(list(links["path"]), link, (number + 0.5) / counts[link])
        return cls(counts, link, middles)

    def means(self, values: Floats) -> Floats:
        """Each link's mean."""
        return np.bincount(self.link, values, len(self.counts)) / self.counts


def points_along(paths: list[Floats], rows: Rows, shares: Floats) -> Floats:
    """The points at these shares of the length of these paths; NaN where a path is unusable."""
    is_drawn = np.array([len(path) >= 2 and np.isfinite(path).all() for path in paths], bool)
    points = np.full((len(rows), 2), np.nan)
    if not is_drawn.any():
        return points
    drawn = [path for path, usable in zip(paths, is_drawn, strict=True) if usable]
    vertices, last = np.concatenate(drawn), np.cumsum([len(path) for path in drawn]) - 1
    first = np.concatenate(([0], last[:-1] + 1))
    steps = np.hypot(*np.diff(vertices, axis=0).T)
    steps[last[:-1]] = steps.mean() or 1.0  # keeps each path clear of the next
    along = np.concatenate(([0.0], np.cumsum(steps)))
    wanted = is_drawn[rows]
    path = (np.cumsum(is_drawn) - 1)[rows[wanted]]
    at = along[first[path]] + shares[wanted] * (along[last] - along[first])[path]
    points[wanted] = np.column_stack([np.interp(at, along, axis) for axis in vertices.T])
    return points
