"""Reads a vector layer once, keeping its features so that they can be written out again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ... import compat
from ...engine.errors import InputError
from ...engine.progress import Progress
from ..translation import tr
from .coordinates import Points, known_crs, vertices

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 500


@dataclass(frozen=True)
class Layer:
    """A copy of a layer's features. `role` is the label of the parameter it was given for."""

    name: str
    role: str
    fields: QgsFields
    # One for each field, with None for null. Python's garbage collector would search lists, and
    # hold up QGIS meanwhile.
    columns: list[NDArray[np.object_]]
    geometries: list[QgsGeometry]
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    transform_context: QgsCoordinateTransformContext
    progress: Progress  # of the step that read it

    def shapes(self) -> Iterator[QgsGeometry]:
        """The geometries, with a check for cancellation every so often."""
        return cancellable(self.geometries, self.progress)

    def table(self) -> pd.DataFrame:
        """The attributes, under lower-case names unless that would make two names the same."""
        names = self.fields.names()
        for index, name in enumerate(names):
            if name.lower() not in names:
                names[index] = name.lower()
        columns = cancellable(self.columns, self.progress, every=1)
        typed = (pd.Series(column, dtype=object).infer_objects() for column in columns)
        table = pd.DataFrame(dict(enumerate(typed)), pd.RangeIndex(len(self.geometries)))
        return table.set_axis(names, axis="columns")

    def lines(self) -> list[list[Points]]:
        """The parts of each feature's line."""
        self.require_geometry(compat.LINE_GEOMETRY, tr("lines"))
        return [vertices(geometry) for geometry in self.shapes()]

    def points(self) -> Points:
        """Each feature's point, with NaN where it has none."""
        self.require_geometry(compat.POINT_GEOMETRY, tr("points"))
        xy: Points = np.full((len(self.geometries), 2), np.nan)
        for row, geometry in enumerate(self.shapes()):
            if not geometry.isEmpty():
                point = geometry.vertexAt(0)
                xy[row] = point.x(), point.y()
        return xy

    def field_name(self, name: str) -> str:
        """The layer's own spelling of a field that the user chose."""
        if (index := self.fields.lookupField(name)) < 0:
            raise InputError(
                tr("The layer '{name}' has no field '{field}'. Choose another.").format(
                    name=self.name, field=name
                )
            )
        return str(self.fields.at(index).name())

    def holds(self, geometry_type: Any) -> bool:
        return bool(QgsWkbTypes.geometryType(self.wkb_type) == geometry_type)

    def require_geometry(self, geometry_type: Any, noun: str) -> None:
        if not self.holds(geometry_type):
            raise InputError(
                tr(
                    "The layer '{name}', given as {role}, does not hold {noun}. "
                    "Check that the layers are not swapped."
                ).format(name=self.name, role=self.role, noun=noun)
            )

    def require_crs(self) -> None:
        if not self.crs.isValid():
            raise no_crs_error(self.name)

    def misplaced(self) -> InputError:
        return InputError(
            tr(
                "The coordinates of '{name}' do not fit its CRS ({crs}). Set the CRS that they are "
                "really in."
            ).format(name=self.name, crs=self.crs.userFriendlyIdentifier())
        )


def no_crs_error(layer_name: str) -> InputError:
    return InputError(
        tr(
            "The layer '{name}' has no CRS, so its place on the earth is unknown. Set the CRS "
            "that its coordinates are in, under Layer Properties > Source."
        ).format(name=layer_name)
    )


def read_layer(
    source: QgsProcessingFeatureSource,
    role: str,
    transform_context: QgsCoordinateTransformContext,
    progress: Progress,
) -> Layer:
    fields, geometries = source.fields(), []
    blocks = [np.empty((len(fields), 0), dtype=object)]
    # A valve is often a line of no length, which QGIS would refuse or skip as invalid.
    features = source.getFeatures(QgsFeatureRequest(), compat.SKIP_GEOMETRY_CHECKS)
    try:
        while some := list(islice(features, _ITEMS_BETWEEN_CHECKS)):
            progress.check()
            values = chain.from_iterable(compat.plain_values(each.attributes()) for each in some)
            blocks.append(np.fromiter(values, object).reshape(len(some), len(fields)).T)
            geometries += [each.geometry() for each in some]
    finally:
        features.close()
    indices = cancellable(range(len(fields)), progress, every=1)
    return Layer(
        source.sourceName(),
        role,
        fields,
        [np.concatenate([block[index] for block in blocks]) for index in indices],
        geometries,
        source.wkbType(),
        known_crs(source.sourceCrs()),
        transform_context,
        progress,
    )


def cancellable(
    items: Iterable[Item], progress: Progress, every: int = _ITEMS_BETWEEN_CHECKS
) -> Iterator[Item]:
    """The items, with a check for cancellation every so often."""
    for count, item in enumerate(items):
        if count % every == 0:
            progress.check()
        yield item
