"""Finds which of the register's mains each pipe runs along. Coordinates are in metres.

Points are spread along each pipe, and each picks the nearest main that passes beside it in the
same direction, or the opposite one. So it does not matter where either is split, and a main that
crosses a pipe, or only meets its end, is never picked.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ...array_types import Floats, Rows
from ...groups import numbered
from ...progress import Progress

Line = Sequence[Floats]  # its parts, each (n, 2)

_LEAST_COSINE = math.cos(math.radians(30))
_POINTS_PER_LINE = (8, 100)
_POINT_SPACING_M = 10.0
_LONGEST_SEGMENT_M = 100_000.0  # any longer has a stray vertex
_MOST_PIECES = 3_000_000
_POINTS_AT_ONCE = 10_000
_CLEARLY = 2.0  # one line is clearly nearer than another at less than half the distance
_SAME_PLACE_M = 0.05


@dataclass(frozen=True)
class Overlaps:
    """`along` has a row for each pipe and main that run together: `pipe`, `main` and `share`.

    The share is of the pipe's length. `contested` is the part of that share where a different
    kind of main is about as near.
    """

    along: pd.DataFrame
    beside: set[tuple[int, int]]  # every pipe and main that pass, nearest or not
    covered: Floats  # the share of each main that has a pipe beside it


def overlaps(
    pipes: Sequence[Line],
    mains: Sequence[Line],
    kinds: Rows,
    tolerance_m: float,
    progress: Progress,
) -> Overlaps:
    """`kinds` has the same number for mains between which there is no need to choose."""
    of_pipes, of_mains = _Segments(pipes, tolerance_m), _Segments(mains, tolerance_m)
    pipe, share, points, headings = of_pipes.spread()
    passing = of_mains.passing(points, headings, progress.part(0.0, 0.4))
    passing["pipe"] = pipe[passing["point"]]
    nearest = passing.drop_duplicates("point").set_index("point")

    best = nearest.loc[passing["point"]]
    is_rival = (kinds[passing["line"]] != kinds[best["line"]]) & ~_is_clearly_nearer(
        best["gap_m"].to_numpy(), passing["gap_m"].to_numpy()
    )
    nearest["share"] = share[nearest.index]
    nearest["contested"] = nearest["share"] * nearest.index.isin(passing["point"][is_rival])

    # A main that has a much closer pipe is that pipe's, not a parallel one's or a lateral's.
    feet = nearest[["x", "y"]].to_numpy(), of_mains.headings[nearest["piece"]]
    back = of_pipes.passing(*feet, progress.part(0.4, 0.7)).drop_duplicates("point")
    claims = nearest.iloc[back["point"]]
    is_taken = (back["line"].to_numpy() != claims["pipe"].to_numpy()) & _is_clearly_nearer(
        back["gap_m"].to_numpy(), claims["gap_m"].to_numpy()
    )
    nearest = nearest.drop(claims.index[is_taken]).rename(columns={"line": "main"})
    along = nearest.groupby(["pipe", "main"], as_index=False)[["share", "contested"]].sum()

    main, share, points, headings = of_mains.spread()
    met = of_pipes.passing(points, headings, progress.part(0.7, 1.0))["point"].unique()
    beside = set(zip(passing["pipe"].tolist(), passing["line"].tolist(), strict=True))
    return Overlaps(along, beside, np.bincount(main[met], share[met], len(mains)).astype(float))


def _is_clearly_nearer(gap_m: Floats, other_m: Floats) -> np.ndarray:
    return _CLEARLY * gap_m + _SAME_PLACE_M < other_m


class _Segments:
    """Lines cut into straight pieces, short enough to be found by their middles."""

    def __init__(self, lines: Sequence[Line], tolerance_m: float) -> None:
        parts = [
            (place, part) for place, line in enumerate(lines) for part in line if len(part) > 1
        ]
        starts = np.concatenate([np.empty((0, 2)), *(part[:-1] for _, part in parts)])
        steps = np.concatenate([np.empty((0, 2)), *(part[1:] for _, part in parts)]) - starts
        owners = np.repeat([place for place, _ in parts], [len(part) - 1 for _, part in parts])
        lengths_m = np.hypot(*steps.T)
        real = np.flatnonzero((lengths_m > 0) & (lengths_m < _LONGEST_SEGMENT_M))
        longest_m = max(2 * tolerance_m, _POINT_SPACING_M, lengths_m[real].sum() / _MOST_PIECES)
        counts = np.ceil(lengths_m[real] / longest_m).astype(np.int64)
        segment, place = numbered(counts)
        rows = real[segment]
        self.lines = owners[rows].astype(np.int64)
        self.lengths_m = lengths_m[rows] / counts[segment]
        self.headings = steps[rows] / lengths_m[rows, None]
        self.starts = starts[rows] + self.headings * (place * self.lengths_m)[:, None]
        self._tree = KDTree(self.starts + self.headings * self.lengths_m[:, None] / 2)
        self._tolerance_m, self._reach_m = tolerance_m, math.hypot(tolerance_m, longest_m / 2)

    def spread(self) -> tuple[Rows, Floats, Floats, Floats]:
        """Evenly spaced points: each one's line, its share of it, its place and its heading."""
        totals_m = np.bincount(self.lines, self.lengths_m)
        counts = np.clip(totals_m // _POINT_SPACING_M, *_POINTS_PER_LINE).astype(np.int64)
        line, place = numbered(counts * (totals_m > 0))
        share = 1 / counts[line]
        along_m = np.cumsum(totals_m)[line] - totals_m[line] * share * (place + 0.5)
        ends_m = np.cumsum(self.lengths_m)
        piece = np.minimum(np.searchsorted(ends_m, along_m), len(ends_m) - 1)
        into_m = along_m - ends_m[piece] + self.lengths_m[piece]
        headings = self.headings[piece]
        return line, share, self.starts[piece] + headings * into_m[:, None], headings

    def passing(self, points: Floats, headings: Floats, progress: Progress) -> pd.DataFrame:
        """The lines that pass beside each point, nearest first, and where (`x`, `y`) they do."""
        found = []
        for first in range(0, max(len(points), 1), _POINTS_AT_ONCE):
            progress.update(first / max(len(points), 1))
            some = KDTree(points[first : first + _POINTS_AT_ONCE])
            pairs = some.sparse_distance_matrix(self._tree, self._reach_m, output_type="ndarray")
            point, piece = pairs["i"] + first, pairs["j"]
            heading = self.headings[piece]
            into_m = ((points[point] - self.starts[piece]) * heading).sum(axis=1)
            feet = self.starts[piece] + heading * into_m[:, None]
            gap_m = np.hypot(*(points[point] - feet).T)
            passes = (
                (gap_m <= self._tolerance_m)
                & (np.abs(into_m - self.lengths_m[piece] / 2) <= self.lengths_m[piece] / 2 + 1e-6)
                & (np.abs((heading * headings[point]).sum(axis=1)) >= _LEAST_COSINE)
            )
            columns = {"point": point, "piece": piece, "line": self.lines[piece], "gap_m": gap_m}
            found.append(pd.DataFrame(columns | {"x": feet[:, 0], "y": feet[:, 1]})[passes])
        return pd.concat(found).sort_values(["point", "gap_m", "line"], ignore_index=True)
