"""Where the report's maps look, and in which CRS."""

import math
from collections.abc import Iterable

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsMapLayer,
    QgsRectangle,
    QgsUnitTypes,
)

from ... import compat
from ...engine.errors import InputError
from ...engine.progress import Progress
from ...ui.layout.layers import View
from ..layers.coordinates import Crs, Points, local_plane, transformed, wgs84
from ..layers.reading import Layer, cancellable, no_crs_error
from ..translation import tr

_MOST_DISTORTION = 0.01


def view_of(
    layers: Iterable[Layer],
    shaking: QgsMapLayer | None,
    context: QgsCoordinateTransformContext,
    progress: Progress,
) -> View:
    """Around the network, or else the shaking, in a CRS in which one scale bar is true."""
    drawn = [(corners, layer) for layer in layers if len(corners := _corners(layer.shapes()))]
    parts = [(corners, layer.crs) for corners, layer in drawn]
    if not parts and shaking is not None:
        parts = [(_corners([QgsGeometry.fromRect(shaking.extent())]), shaking.crs())]
    if not parts:
        raise InputError(tr("The layers have no geometry to map. Give the network coordinates."))
    on_earth = [
        transformed(*part, wgs84(), context) for part in cancellable(parts, progress, every=1)
    ]
    is_lost = [bool(np.isnan(points).any()) for points in on_earth]
    if not any(is_lost):
        crs = _true_to_scale(parts[0][1], on_earth[0], context)
        return View(crs, _around(np.concatenate([transformed(*p, crs, context) for p in parts])))
    if shaking is not None or not all(is_lost):
        lost = drawn[is_lost.index(True)][1] if drawn else None
        if lost is not None and lost.crs.isValid():
            raise lost.misplaced()
        raise no_crs_error(lost.name if lost is not None else shaking.name() if shaking else "")
    return View(Crs(), _around(np.concatenate([corners for corners, _ in parts])))


def geometries_in(layer: Layer, crs: Crs) -> list[QgsGeometry]:
    """Copies, in a view's CRS."""
    copies = [QgsGeometry(geometry) for geometry in layer.shapes()]
    if crs.isValid() and layer.crs != crs:
        layer.require_crs()
        transform = QgsCoordinateTransform(layer.crs, crs, layer.transform_context)
        try:
            for geometry in cancellable(copies, layer.progress):
                geometry.transform(transform)
        except QgsCsException:
            raise layer.misplaced() from None
    return copies


def _corners(geometries: Iterable[QgsGeometry]) -> Points:
    boxes = (each.boundingBox() for each in geometries if not each.isEmpty())
    points = [(b.xMinimum(), b.yMinimum(), b.xMaximum(), b.yMaximum()) for b in boxes]
    return np.array(points, dtype=float).reshape(-1, 2)


def _around(points: Points) -> QgsRectangle:
    """Never without width or height, as one node or one straight pipe would be."""
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    margin = 0.005 * (high - low).max() or 100.0
    return QgsRectangle(*(low - margin), *(high + margin))


def _true_to_scale(crs: Crs, lon_lat: Points, context: QgsCoordinateTransformContext) -> Crs:
    """The network's own CRS, unless it is in degrees or stretches like Web Mercator: then UTM."""
    lon, lat = lon_lat[np.linalg.norm(lon_lat - lon_lat.mean(axis=0), axis=1).argmin()]
    if not crs.isGeographic():
        steps = transformed([(0, 0), (100, 0), (0, 100)], local_plane(lon, lat), crs, context)
        to_metres = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES)
        stretch = np.linalg.norm(steps[1:] - steps[0], axis=1) * to_metres / 100
        if (np.abs(stretch - 1) < _MOST_DISTORTION).all():
            return crs
    zone = math.floor((lon + 180) / 6) % 60 + 1
    return Crs(f"EPSG:{(32600 if lat >= 0 else 32700) + zone}")
