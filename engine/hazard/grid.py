"""A raster in memory, and its values at points and along lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..array_types import Floats
from ..errors import InputError
from ..groups import numbered
from ..progress import QUIET, Progress

_SAMPLES_PER_CELL = 4
_PATHS_PER_CHUNK = 2000
_POINTS_PER_CHUNK = 20_000  # stays in the processor's cache
_EDGE_TOLERANCE_CELLS = 1e-6  # a raster made on a layer's extent has features on its very edge


@dataclass(frozen=True, eq=False)
class ShakingGrid:
    """Bands as (bands, rows, columns), placed by GDAL's six numbers.

    NaN is no data. So is a negative value, which can only be a no-data code left undeclared.
    """

    bands: NDArray[np.floating]
    geotransform: Sequence[float]

    def __post_init__(self) -> None:
        if np.ndim(self.bands) != 3 or np.size(self.bands) == 0:
            raise InputError("The shaking raster has no cells. Choose another, or make it again.")
        _, a, b, _, c, d = self.geotransform
        if not abs(a * d - b * c) > 0:
            raise InputError("The shaking raster's cells have no size. Georeference it.")

    def covers(self, points: Floats) -> NDArray[np.bool_]:
        """Whether each of the (n, 2) points is within the raster's extent."""
        return self._is_inside(self._cells(points))

    def at(self, points: Floats) -> Floats:
        """Bilinear values as (bands, n); NaN outside the extent and in a cell with no data."""
        values = np.full((len(self.bands), len(points)), np.nan)
        for first in range(0, len(points), _POINTS_PER_CHUNK):
            cells = self._cells(points[first : first + _POINTS_PER_CHUNK])
            inside = np.flatnonzero(self._is_inside(cells))
            values[:, first + inside] = self._interpolate(cells[inside])
        return values

    def along(self, paths: Sequence[Floats], progress: Progress = QUIET) -> Floats:
        """Means by length as (bands, paths); NaN for a path that is anywhere without a value."""
        means = np.full((len(self.bands), len(paths)), np.nan)
        drawn = np.flatnonzero([len(path) >= 2 for path in paths])
        for first in range(0, len(drawn), _PATHS_PER_CHUNK):
            rows = drawn[first : first + _PATHS_PER_CHUNK]
            means[:, rows] = self._means([paths[row] for row in rows])
            progress.update((first + len(rows)) / len(drawn))
        return means

    def _means(self, paths: list[Floats]) -> Floats:
        path = np.repeat(np.arange(len(paths)), [len(vertices) - 1 for vertices in paths])
        starts = np.concatenate([vertices[:-1] for vertices in paths])
        ends = np.concatenate([vertices[1:] for vertices in paths])
        on_segments = self._segment_means(starts, ends)
        lengths = np.nan_to_num(np.hypot(*(ends - starts).T))
        lengths[np.bincount(path, lengths)[path] == 0] = 1.0  # a line of no length is a point
        weights = lengths / np.bincount(path, lengths)[path]
        return np.array([np.bincount(path, weights * band) for band in on_segments])

    def _segment_means(self, starts: Floats, ends: Floats) -> Floats:
        """The midpoint rule, in steps of a fraction of a cell."""
        is_usable = np.isfinite(self.at(starts) + self.at(ends))
        cells_long = np.hypot(*(self._cells(ends) - self._cells(starts)).T)
        steps = np.where(is_usable.any(axis=0), cells_long * _SAMPLES_PER_CELL, 0).astype(int) + 1
        segment, step = numbered(steps)
        share = (step + 0.5) / steps[segment]
        values = self.at(starts[segment] + share[:, None] * (ends - starts)[segment])
        means = np.array([np.bincount(segment, band) / steps for band in values])
        return np.where(is_usable, means, np.nan)

    def _cells(self, points: Floats) -> Floats:
        """Column and row of each point, counted from the raster's corner."""
        x0, a, b, y0, c, d = self.geotransform
        x, y = points[:, 0] - x0, points[:, 1] - y0
        return np.column_stack([d * x - b * y, a * y - c * x]) / (a * d - b * c)

    @property
    def _size(self) -> NDArray[np.int64]:
        return np.array([self.bands.shape[2], self.bands.shape[1]])

    def _is_inside(self, cells: Floats) -> NDArray[np.bool_]:
        margin = _EDGE_TOLERANCE_CELLS
        return np.asarray(((cells >= -margin) & (cells <= self._size + margin)).all(axis=1))

    def _interpolate(self, cells: Floats) -> Floats:
        """Between the four nearest cell centres, leaving out those that have no data."""
        before = np.floor(cells - 0.5)
        total = np.zeros((len(self.bands), len(cells)))
        total_weight = np.zeros_like(total)
        for corner in ((0, 0), (0, 1), (1, 0), (1, 1)):
            values = self._cell_values(before + corner)
            weight = (1 - np.abs(cells - 0.5 - before - corner)).prod(axis=1) * ~np.isnan(values)
            total += weight * np.nan_to_num(values)
            total_weight += weight
        has_data = ~np.isnan(self._cell_values(np.floor(cells)))
        return np.divide(total, total_weight, out=np.full_like(total, np.nan), where=has_data)

    def _cell_values(self, cells: Floats) -> Floats:
        column, row = np.clip(cells.astype(int), 0, self._size - 1).T
        values = self.bands[:, row, column].astype(float)
        return np.where(np.isfinite(values) & (values >= 0), values, np.nan)
