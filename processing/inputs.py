"""The values that the user gave an algorithm, read and checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsPointXY,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsRectangle,
)

from .. import compat
from ..engine.errors import InputError
from ..engine.progress import Progress
from .layers.gdal_calls import quietly
from .layers.rasters import Raster
from .layers.reading import Layer, read_layer
from .parameters import range_problem
from .translation import tr

Option = TypeVar("Option")

_LAYER_PARAMETER_TYPES = ("source", "raster", "extent")
_PRIVATE = ("SCHEDULER",)  # may name a private host


@dataclass(frozen=True)
class Inputs:
    """Each method takes a parameter's name, and raises `InputError` if its value is unusable."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    progress: Progress

    def label(self, name: str) -> str:
        return str(self.algorithm.parameterDefinition(name).description())

    def has(self, name: str) -> bool:
        """Whether this algorithm takes the parameter at all."""
        return self.algorithm.parameterDefinition(name) is not None

    def given(self, name: str) -> Any:
        """The bare value, out of whatever a dialog or a model wrapped it in. None if unset.

        Reports and records are made from this, so a private value is None too. `text` reads it.
        """
        value = None if name in _PRIVATE else self.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        (value,) = compat.plain_values([value])
        return None if isinstance(value, str) and not value else value

    def is_subset(self, name: str) -> bool:
        """Whether only some of a layer's features are meant: by selection, limit or filter."""
        value = self.parameters.get(name)
        if not isinstance(value, QgsProcessingFeatureSourceDefinition):
            return False
        is_filtered = getattr(value, "filterExpression", "")  # new in QGIS 3.32
        return bool(value.selectedFeaturesOnly or value.featureLimit >= 0 or is_filtered)

    def optional_number(self, name: str) -> float | None:
        return None if self.given(name) is None else self.number(name)

    def number(self, name: str) -> float:
        # Models and tasks run an algorithm without checking its parameters first.
        if problem := range_problem(self.algorithm.parameterDefinition(name), self.given(name)):
            raise InputError(problem)
        return float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))

    def whole_number(self, name: str) -> int:
        return round(self.number(name))

    def optional_whole_number(self, name: str) -> int | None:
        return None if self.given(name) is None else self.whole_number(name)

    def switch(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str, options: Sequence[Option]) -> Option:
        return options[self.algorithm.parameterAsEnum(self.parameters, name, self.context)]

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context))

    def point(self, name: str) -> tuple[QgsPointXY, QgsCoordinateReferenceSystem]:
        """A point in its own CRS, which is not valid if nothing says what it is."""
        arguments = self.parameters, name, self.context
        point = self.algorithm.parameterAsPoint(*arguments)
        return point, self.algorithm.parameterAsPointCrs(*arguments)

    def date_time(self, name: str) -> datetime | None:
        value = self.algorithm.parameterAsDateTime(self.parameters, name, self.context)
        return value.toPyDateTime() if value.isValid() else None

    def file(self, name: str) -> str:
        return str(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        """Not valid if the parameter is unset."""
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if isinstance(given := self.given(name), str) and not crs.isValid():
            raise InputError(
                tr("'{crs}' is not a known CRS. Give one such as EPSG:32610.").format(crs=given)
            )
        return crs

    def extent(self, name: str) -> tuple[QgsRectangle, QgsCoordinateReferenceSystem]:
        """A rectangle in its own CRS, which is not valid if nothing says what it is."""
        arguments = self.parameters, name, self.context
        rectangle = self.algorithm.parameterAsExtent(*arguments)
        return rectangle, self.algorithm.parameterAsExtentCrs(*arguments)

    def layer(self, name: str) -> Layer:
        """The layer's features, or only the selected ones if the user asked for that."""
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise self._unreadable(name)
        return read_layer(source, self.label(name), self.context.transformContext(), self.progress)

    def optional_layer(self, name: str) -> Layer | None:
        return None if self.given(name) is None else self.layer(name)

    def optional_raster(self, name: str) -> Raster | None:
        if self.given(name) is None:
            return None
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None:
            raise self._unreadable(name)
        return Raster(layer)

    def map_layer(self, name: str) -> QgsMapLayer | None:
        """The layer behind a parameter, if there is one."""
        if self.algorithm.parameterDefinition(name).type() not in _LAYER_PARAMETER_TYPES:
            return None
        value = self.given(name)
        if isinstance(value, str):
            with quietly():
                return QgsProcessingUtils.mapLayerFromString(value, self.context)
        return value if isinstance(value, QgsMapLayer) else None

    def described(self) -> list[tuple[str, str]]:
        """The label and value of each input that has a value, for a report."""
        names = [d.name() for d in self.algorithm.parameterDefinitions() if not d.isDestination()]
        return [(self.label(name), text) for name in names if (text := self._as_text(name))]

    def _as_text(self, name: str) -> str:
        definition = self.algorithm.parameterDefinition(name)
        if self.given(name) is None and definition.defaultValue() is None:
            return ""
        if definition.type() == "number":
            return f"{self.number(name):,.15g}"
        if definition.type() == "enum":
            return str(self.choice(name, definition.options()))
        if definition.type() == "datetime":
            return str(self.date_time(name) or "")
        if definition.type() == "boolean":
            return tr("Yes") if self.switch(name) else tr("No")
        layer = self.map_layer(name)
        if layer is None:
            return str(self.given(name) or definition.defaultValue())
        # A table that was given by its path is named after the file, which may hold many.
        _, _, table = str(self.given(name)).partition("|layername=")
        return f"{layer.name()} ({table})" if table else str(layer.name())

    def _unreadable(self, name: str) -> InputError:
        return InputError(
            tr("{label} ({name}) cannot be opened. Choose a layer, or check the path.").format(
                label=self.label(name), name=name
            )
        )
