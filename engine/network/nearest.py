"""Finds the place on a network's lines that is nearest to a point."""

import numpy as np
from scipy.spatial import KDTree

from ..array_types import Flags, Floats, Rows
from ..groups import numbered, starts
from ..progress import QUIET, Progress

_FARTHEST = 1e100  # some programs write 1e308 for "none", which a tree cannot square


def nearest_on_paths(
    paths: list[Floats], points: Floats, progress: Progress = QUIET
) -> tuple[Rows, Floats, Floats]:
    """For each point: the nearest path, the share of the way along it, and the distance.

    A path of a single point is that point. Of equally near paths the first wins.
    """
    rows, shares = np.zeros(len(points), np.int64), np.zeros(len(points))
    distances = np.full(len(points), np.inf)
    placed = np.flatnonzero(_is_placed(points))
    if len(placed) and (steps := _Steps(paths)).is_any_drawn:
        for index in placed:
            progress.check()
            rows[index], shares[index], distances[index] = steps.nearest_to(points[index])
    return rows, shares, distances


class _Steps:
    """The paths' straight steps, and marks along them by which the near ones are found."""

    def __init__(self, paths: list[Floats]) -> None:
        paths = [np.repeat(path, 2, axis=0) if len(path) == 1 else path for path in paths]
        self._counts = np.array([max(len(path) - 1, 0) for path in paths], np.int64)
        self._first, self._owner = starts(self._counts), numbered(self._counts)[0]
        self._starts = np.concatenate([np.empty((0, 2)), *(path[:-1] for path in paths)])
        ends = np.concatenate([np.empty((0, 2)), *(path[1:] for path in paths)])
        self._steps = ends - self._starts
        self._lengths = np.maximum(np.hypot(*self._steps.T), 1e-12)

        drawn = np.flatnonzero(_is_placed(self._starts) & _is_placed(ends))
        self.is_any_drawn = len(drawn) > 0
        self._spacing = self._lengths[drawn].mean() if len(drawn) else 1.0
        marks = np.ceil(self._lengths[drawn] / self._spacing).astype(np.int64)
        step, place = numbered(marks)
        self._marked, along = drawn[step], (place + 0.5) / marks[step]
        self._tree = KDTree(self._starts[self._marked] + along[:, None] * self._steps[self._marked])

    def nearest_to(self, point: Floats) -> tuple[int, float, float]:
        # No part of a step is over half the spacing from one of its marks.
        reach = 1.001 * (self._tree.query(point)[0] + self._spacing / 2)
        near = np.unique(self._marked[self._tree.query_ball_point(point, reach)])
        offsets, steps = point - self._starts[near], self._steps[near]
        along = np.clip((offsets * steps).sum(axis=1) / self._lengths[near] ** 2, 0.0, 1.0)
        gaps = np.hypot(*(offsets - along[:, None] * steps).T)
        best = gaps.argmin()
        step, path = near[best], self._owner[near[best]]
        first, lengths = self._first[path], self._lengths
        passed = lengths[first:step].sum() + along[best] * lengths[step]
        return (
            path,
            min(passed / lengths[first : first + self._counts[path]].sum(), 1.0),
            gaps[best],
        )


def _is_placed(points: Floats) -> Flags:
    return np.asarray((np.abs(points) < _FARTHEST).all(axis=1))
