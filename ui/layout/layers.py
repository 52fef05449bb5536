"""The layers that the report draws. They are its own, so restyling others does not change it."""

from dataclasses import dataclass

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsExpression,
    QgsMapLayer,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ... import compat
from ...engine.progress import Progress
from ...processing.translation import tr
from .. import hydrant_legends, legends, palette, symbols
from ..labels import number_labels
from ..renderers import raster_renderer
from ..styles import Style, apply_style
from .district_layers import DISTRICT_VARIABLE, district_layers
from .measures import US, Units
from .study import Districts, Result, Study

Layers = dict[str, QgsMapLayer]


@dataclass(frozen=True)
class View:
    """Where the maps look. The CRS is not valid for a drawing with no place on the earth."""

    crs: QgsCoordinateReferenceSystem
    extent: QgsRectangle

    def widened(self, raster: QgsMapLayer) -> "View":
        """With some of the surroundings, as far as the raster covers them."""
        transform = QgsCoordinateTransform(raster.crs(), self.crs, raster.transformContext())
        margin = 0.2 * max(self.extent.width(), self.extent.height())
        try:
            extent = transform.transformBoundingBox(raster.extent()).scaled(0.9)
        except QgsCsException:
            return self
        extent = extent.intersect(self.extent.buffered(margin))
        if extent.isEmpty():
            return self
        extent.combineExtentWith(self.extent)
        return View(self.crs, extent)


def report_layers(
    study: Study, districts: Districts | None, view: View, units: Units, progress: Progress
) -> Layers:
    """From top to bottom, by the names of the study's results."""
    burning = Style.BURN_IN_EARTHQUAKE if study.is_fire_after_earthquake() else Style.BURN_CHANCE
    looks = {
        "service": (tr("Loss of service"), Style.SERVICE_NODES),
        "fire": (tr("Fire risk"), Style.FIRE_RISK),
        "fire_supply": (tr("Fires that cannot be fed"), Style.UNFED_FIRES),
        "fire_flow": (tr("Fire flow"), Style.FIRE_FLOW),
        "hardening": (tr("Pipes that hydrants depend on"), Style.CRITICAL_PIPES),
        "design": (tr("Design for fire flow"), Style.DESIGN),
        "urban_fire": (tr("Fire risk of buildings"), burning),
        "plan": (tr("Replacement plan"), Style.REHABILITATION),
        "damage": (tr("Expected pipe repairs"), Style.PIPE_DAMAGE),
    }

    def copy(result: Result, name: str) -> QgsMapLayer:
        progress.check()
        layer = result.copy()
        layer.setName(name)
        return layer

    layers: Layers = {}
    if districts is not None:
        layers |= district_layers(districts, view.crs)
    for key, (name, style) in looks.items():
        if (result := getattr(study, key)) is not None:
            layers[key] = copy(result, name)
            apply_style(layers[key], style)
    if study.breaks is not None:
        layers["breaks"] = breaks = copy(study.breaks, tr("Impact of a break"))
        if not _shows_impact(breaks):
            apply_style(breaks, Style.BREAK_IMPACT)
        breaks.setLabelsEnabled(False)
    if links := study.damage or study.plan or study.breaks or study.hardening or study.design:
        layers["mains"] = mains = copy(links, tr("Mains"))
        mains.setRenderer(QgsSingleSymbolRenderer(symbols.pipe(palette.PALE_GREY, 0)))
        mains.setLabelsEnabled(False)
    if study.shaking is not None:
        if links:
            layers["network"] = network = copy(links, tr("Mains, over the shaking"))
            network.setRenderer(QgsSingleSymbolRenderer(symbols.fine_pipe()))
            network.setLabelsEnabled(False)
        layers["shaking"] = _shaking(copy(study.shaking, tr("Shaking")), units)
    if units is US:
        for key in layers.keys() & {"damage", "fire_flow", "design"}:
            _relabel(layers[key], legends.REPAIRS_IN_MILES | hydrant_legends.IN_US_UNITS)
    if not view.crs.isValid():
        for layer in layers.values():
            layer.setCrs(view.crs)
    return layers


def number_features(layer: QgsVectorLayer, ids: list[str]) -> None:
    """Label these 1, 2, 3 and so on, except on the districts' maps, which have no such table."""
    cases = " ".join(
        f'WHEN trim(to_string("id")) = {QgsExpression.quotedString(each)} THEN {number}'
        for number, each in enumerate(ids, start=1)
    )
    if ids and layer.fields().lookupField("id") >= 0:
        numbers = f"CASE WHEN @{DISTRICT_VARIABLE} IS NOT NULL THEN NULL {cases} END"
        layer.setLabeling(
            number_labels(numbers, on_lines=layer.geometryType() == compat.LINE_GEOMETRY)
        )
        layer.setLabelsEnabled(True)


def _shows_impact(layer: QgsVectorLayer) -> bool:
    """A layer that went on through later steps has their style, which shows something else."""
    renderer = layer.renderer()
    return isinstance(renderer, QgsRuleBasedRenderer) and any(
        "impact_" in rule.filterExpression() for rule in renderer.rootRule().descendants()
    )


def _relabel(layer: QgsVectorLayer, labels: dict[str, str]) -> None:
    for rule in layer.renderer().rootRule().children():
        rule.setLabel(labels.get(rule.label(), rule.label()))


def _shaking(layer: QgsMapLayer, units: Units) -> QgsMapLayer:
    classes = legends.shaking_classes(units.velocity.name, units.velocity.size)
    layer.setRenderer(raster_renderer(layer, classes, palette.SHAKING))
    # Smooth between cells, as the analysis reads it, and not in blocks.
    layer.dataProvider().setZoomedInResamplingMethod(compat.BILINEAR)
    layer.setResamplingStage(compat.RESAMPLE_IN_PROVIDER)
    return layer
