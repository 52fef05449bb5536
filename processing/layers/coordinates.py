"""Coordinates as arrays, and their transformation. QGIS does it: pyproj crashes on Qt's threads."""

from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsLineString,
)

Crs: TypeAlias = QgsCoordinateReferenceSystem
Points = NDArray[np.float64]  # (n, 2)

_WKB_HEADER_BYTES = 9  # byte order, type and number of points
_POINTS_AT_ONCE = 50_000


def wgs84() -> Crs:
    return Crs("EPSG:4326")


def known_crs(crs: Crs) -> Crs:
    """The CRS, or an invalid one for the placeholders that a GeoPackage stores in place of none."""
    wkt = crs.toWkt().lower()
    return Crs() if "undefined geographic srs" in wkt or "undefined cartesian srs" in wkt else crs


def local_plane(lon_deg: float, lat_deg: float) -> Crs:
    """A CRS in metres in which distances near the point are true (azimuthal equidistant)."""
    return Crs.fromProj(f"+proj=aeqd +lat_0={lat_deg:.6f} +lon_0={lon_deg:.6f} +datum=WGS84")


def vertices(geometry: QgsGeometry) -> list[Points]:
    """The x and y of each part of a line, with curves made into straight steps."""
    if geometry.isEmpty():
        return []
    return [points_of(part.curveToLine()) for part in geometry.constParts() if not part.isEmpty()]


def line_through(points: Points) -> QgsLineString:
    return QgsLineString(points[:, 0].tolist(), points[:, 1].tolist())


def transformed(
    points: ArrayLike, source: Crs, target: Crs, context: QgsCoordinateTransformContext
) -> Points:
    """The points in the target CRS, with NaN for any that has no place in either."""
    result = np.array(points, dtype=float).reshape(-1, 2)
    if source.isGeographic():
        result[(np.abs(result) > (360, 90)).any(axis=1)] = np.nan
    if source == target:
        return result
    transform = QgsCoordinateTransform(source, target, context)
    if not (source.isValid() and target.isValid() and transform.isValid()):
        return np.full_like(result, np.nan)
    rows = np.flatnonzero(np.isfinite(result).all(axis=1))
    for start in range(0, len(rows), _POINTS_AT_ONCE):
        some = rows[start : start + _POINTS_AT_ONCE]
        result[some] = _transformed(result[some], transform)
    result[~np.isfinite(result).all(axis=1)] = np.nan
    return result


def transformed_lines(
    lines: list[Points], source: Crs, target: Crs, context: QgsCoordinateTransformContext
) -> list[Points]:
    """As `transformed`, for many lines in one go."""
    return moved_lines(lines, lambda points: transformed(points, source, target, context))


def moved_lines(lines: list[Points], move: Callable[[Points], Points]) -> list[Points]:
    """`move` gets the vertices of all the lines at once."""
    points = move(np.concatenate([*lines, np.empty((0, 2))]))
    return [points[start:end] for start, end in pairwise(accumulate(map(len, lines), initial=0))]


def steps(line: Points) -> NDArray[np.float64]:
    """The length of each straight piece of a line, in the units of its coordinates."""
    return np.asarray(np.linalg.norm(np.diff(line, axis=0), axis=1))


def _transformed(points: Points, transform: QgsCoordinateTransform) -> Points:
    line = line_through(points)
    try:
        line.transform(transform)
    except QgsCsException:  # one bad point fails them all, so find it by halving
        if len(points) == 1:
            return np.full((1, 2), np.nan)
        return np.concatenate([_transformed(half, transform) for half in np.array_split(points, 2)])
    return points_of(line)


def points_of(line: QgsLineString) -> Points:
    """Read from WKB, in this machine's byte order, which is far quicker than vertex by vertex."""
    numbers = np.frombuffer(bytes(line.asWkb()), dtype=float, offset=_WKB_HEADER_BYTES)
    return numbers.reshape(line.numPoints(), -1)[:, :2].copy()
