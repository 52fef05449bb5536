"""The geometry of buildings: their centres, their areas, and their outlines in metres."""

import numpy as np
import pandas as pd
from qgis.core import QgsCurvePolygon, QgsDistanceArea, QgsGeometry
from shapely.geometry import MultiPolygon, Polygon

from ...engine.array_types import Floats
from .coordinates import Points, points_of, transformed, wgs84
from .planes import Plane
from .reading import Layer, cancellable


def centres_of(buildings: Layer) -> Points:
    centres = np.full((len(buildings.geometries), 2), np.nan)
    for row, geometry in enumerate(buildings.shapes()):
        if not geometry.isEmpty():
            centre = geometry.boundingBox().center()
            centres[row] = centre.x(), centre.y()
    return centres


def areas_m2(buildings: Layer, centres: Points, plane: Plane) -> Floats:
    """On the ground, or at the scale of a schematic drawing."""
    crs = buildings.crs if buildings.crs.isValid() else plane.drawing_crs
    shapes = buildings.shapes()
    if not plane.crs.isValid():
        return np.array([abs(shape.area()) for shape in shapes]) * plane.drawing_scale**2
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(crs, plane.context)
    ruler.setEllipsoid("EPSG:7030")  # WGS 84's
    is_placed = np.isfinite(transformed(centres, crs, wgs84(), plane.context)).all(axis=1)
    pairs = zip(shapes, is_placed, strict=True)
    return np.array([abs(ruler.measureArea(shape)) if placed else 0.0 for shape, placed in pairs])


def outlines_m(layer: Layer, plane: Plane) -> pd.Series:
    """Shapely's polygons, and None where there is none."""
    shapes = [_rings(geometry) for geometry in layer.shapes()]
    flat = [ring for shape in shapes for part in shape for ring in part]
    moved = iter(plane.lines_in_metres(flat, layer.crs))
    footprints = np.full(len(shapes), None, object)
    for row, shape in enumerate(cancellable(shapes, layer.progress)):
        parts = [[next(moved) for _ in part] for part in shape]
        if not all(np.isfinite(ring).all() for part in parts for ring in part):
            raise layer.misplaced()
        if parts:
            polygons = [Polygon(part[0], part[1:]) for part in parts]
            whole = polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)
            # A shape that crosses itself has no trustworthy area.
            footprints[row] = whole if whole.is_valid else whole.convex_hull
    return pd.Series(footprints)


def _rings(geometry: QgsGeometry) -> list[list[Points]]:
    """For each part, its outline and then its courtyards."""
    parts = []
    for part in [] if geometry.isEmpty() else geometry.constParts():
        if isinstance(part, QgsCurvePolygon) and not part.isEmpty():
            holes = map(part.interiorRing, range(part.numInteriorRings()))
            rings = [points_of(ring.curveToLine()) for ring in (part.exteriorRing(), *holes)]
            if len(rings[0]) > 3:
                parts.append([ring for ring in rings if len(ring) > 3])
    return parts
