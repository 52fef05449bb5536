"""The class of liquefaction susceptibility under points, from zones or from a raster.

The points are in the map's own CRS. Where the map has nothing, the class is NaN.
"""

import numpy as np
from qgis.core import QgsGeometry, QgsPoint

from ...engine.array_types import Floats
from ...engine.errors import InputError, name_some
from ...engine.hazard.liquefaction import SUSCEPTIBILITIES, susceptibility_class
from ...engine.progress import Progress
from ..translation import tr
from .coordinates import Points
from .rasters import Raster
from .reading import Layer, cancellable


def in_raster(raster: Raster, points: Points, progress: Progress) -> Floats:
    classes = raster.values_at(points, progress)
    if (odd := ~np.isnan(classes) & ~np.isin(classes, range(len(SUSCEPTIBILITIES)))).any():
        raise _no_class(raster.name, [f"{classes[odd][0]:g}"])
    return classes


def in_zones(zones: Layer, field: str, points: Points) -> Floats:
    """Where zones overlap, the more susceptible one counts. An empty `field` is looked for."""
    (x, y), found = points.T, np.full(len(points), np.nan)
    by_x = np.argsort(x)
    sorted_x = x[by_x]
    for zone, number in zip(zones.shapes(), _zone_classes(zones, field), strict=True):
        box = zone.boundingBox()
        rows = by_x[slice(*np.searchsorted(sorted_x, (box.xMinimum(), box.xMaximum())))]
        rows = rows[(y[rows] >= box.yMinimum()) & (y[rows] <= box.yMaximum())]
        if len(rows):
            engine = QgsGeometry.createGeometryEngine(zone.constGet())
            engine.prepareGeometry()
            for row in cancellable(rows[~(found[rows] >= number)], zones.progress):
                if engine.intersects(QgsPoint(x[row], y[row])):
                    found[row] = number
    return found


def _zone_classes(zones: Layer, field: str) -> list[int]:
    columns = {
        name: ["" if value is None else str(value) for value in column]
        for name, column in zip(zones.fields.names(), zones.columns, strict=True)
    }
    if not field:
        fitting = [name for name, texts in columns.items() if _fits(name, set(texts))]
        if len(fitting) != 1:
            raise InputError(
                tr("Choose the field of '{name}' that holds the susceptibility.").format(
                    name=zones.name
                )
            )
        field = fitting[0]
        zones.progress.info(tr("Susceptibility is read from the field '{}'.").format(field))
    texts = columns[zones.field_name(field)]
    classes = {text: susceptibility_class(text) for text in set(texts)}
    if unknown := sorted(text for text, number in classes.items() if number is None):
        raise _no_class(zones.name, unknown)
    return [classes[text] or 0 for text in texts]


def _fits(name: str, texts: set[str]) -> bool:
    """Small numbers could be anything, so they need a telling name."""
    classes = {text: susceptibility_class(text) for text in texts}
    has_words = any(number and not text[0].isdigit() for text, number in classes.items())
    is_named = any(stem in name.lower() for stem in ("susc", "liq"))
    return is_named if None in classes.values() else has_words or is_named


def _no_class(name: str, values: list[str]) -> InputError:
    return InputError(
        tr(
            "'{name}' holds {values}, which is no class of susceptibility. Use {classes}; or the "
            "numbers 0 to 5."
        ).format(name=name, values=name_some(values), classes=", ".join(SUSCEPTIBILITIES))
    )
