"""Ways to open an input layer afresh, for each project that gets the report."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFields,
    QgsMapLayer,
    QgsMemoryProviderUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...ui.history import History
from ..inputs import Inputs
from ..layers.coordinates import Crs
from ..layers.gdal_calls import quietly
from ..layers.reading import Layer, cancellable
from ..layers.writing import Column, Features

Copier = Callable[[], QgsMapLayer]


def vector_copier(inputs: Inputs, name: str, layer: Layer, history: History) -> Copier:
    """A saved layer is opened again, so that a saved project keeps its data. Others are copied."""
    source, renderer, address = inputs.map_layer(name), None, None
    if source is not None:
        renderer = source.renderer() and source.renderer().clone()
        if _is_as_saved(source) and not inputs.is_subset(name):
            address = _address(inputs, source), "", source.providerType()
    features = [] if address else _features(layer)
    fields, wkb_type, crs = layer.fields, layer.wkb_type, layer.crs  # so that `layer` can be freed

    def copy() -> QgsMapLayer:
        made = (
            QgsVectorLayer(*address) if address else _in_memory((fields, wkb_type, crs), features)
        )
        made.setCrs(crs)
        made.setMetadata(history.metadata())
        if renderer is not None:
            made.setRenderer(renderer.clone())
        return made

    return copy


def raster_copier(inputs: Inputs, source: QgsRasterLayer) -> Copier:
    address, crs = _address(inputs, source), source.crs()

    def copy() -> QgsMapLayer:
        with quietly():
            made = QgsRasterLayer(address)
        made.setCrs(crs)
        return made

    return copy


def _address(inputs: Inputs, source: QgsMapLayer) -> str:
    """Spelt another way, if it is a file that a running model will load when it ends.

    QGIS loads no result whose address is already in the project. It would take the report's layer
    for it instead, and rename and restyle that.
    """
    address = str(source.source())
    path, bar, table = address.partition("|")
    if not (inputs.context.willLoadLayerOnCompletion(address) and Path(path).is_file()):
        return address
    return f"{Path(path).parent.as_posix()}/./{Path(path).name}{bar}{table}"


def _is_as_saved(source: QgsVectorLayer) -> bool:
    """Joins, virtual fields and unsaved edits are not in the file."""
    has_own_fields = source.fields().names() == source.dataProvider().fields().names()
    return source.providerType() != "memory" and has_own_fields and not source.isModified()


def _features(layer: Layer) -> list[QgsFeature]:
    columns = [Column(*each) for each in zip(layer.fields, layer.columns, strict=True)]
    features = Features(columns, layer.geometries, layer.wkb_type, layer.crs)
    return list(cancellable(features, layer.progress))


def _in_memory(shape: tuple[QgsFields, Any, Crs], features: list[QgsFeature]) -> QgsVectorLayer:
    made = QgsMemoryProviderUtils.createMemoryLayer("", *shape)
    made.dataProvider().addFeatures(features)
    made.updateExtents()
    return made
