"""A map's legend: which of a layer's rows it shows, and the item that shows them."""

from collections.abc import Sequence
from typing import NamedTuple

from qgis.core import (
    QgsExpression,
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ... import compat
from ...engine.progress import Progress
from .. import palette
from ..network_rows import INCIDENTAL_ROWS
from . import type as types
from .sheet import Box, Sheet

_FEATURES_BETWEEN_CHECKS = 1000


class Legend(NamedTuple):
    """A layer's part of a legend. Rows below 0 count from the end."""

    layer: QgsMapLayer
    rows: list[int]


def rows_to_show(layer: QgsMapLayer, progress: Progress) -> list[int]:
    """Every class, so that two reports have one legend; plant and gaps only if there are any."""
    if isinstance(layer, QgsRasterLayer):
        count = len(palette.SHAKING)
        return list(range(-1, -count - 1, -1))  # the strongest first, and not the band's name
    rules = layer.renderer().rootRule().descendants()
    matched = " OR ".join(
        f"coalesce(({rule.filterExpression() or 'TRUE'}), FALSE)"
        for rule in rules
        if not rule.isElse()
    )
    optional = {
        row: f"NOT ({matched})" if rule.isElse() else rule.filterExpression()
        for row, rule in enumerate(rules)
        if rule.isElse() or rule.label() in INCIDENTAL_ROWS
    }
    unused = _unmet(optional, layer, progress)
    return [row for row in range(len(rules)) if row not in unused]


def add_legend(sheet: Sheet, legends: Sequence[Legend], box: Box) -> None:
    """Not linked to the map, at whose scale a city's dots would be too small to tell apart."""
    legend = QgsLayoutItemLegend(sheet.layout)
    legend.setAutoUpdateModel(False)
    model = legend.model()
    model.rootGroup().removeAllChildren()
    for layer, rows in legends:
        node = model.rootGroup().addLayer(layer)
        QgsLegendRenderer.setNodeLegendStyle(node, compat.HIDDEN_IN_LEGEND)
        count = len(model.layerOriginalLegendNodes(node))
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, [row % count for row in rows])
        model.refreshLayerLegend(node)
    compat.set_legend_format(legend, types.SMALL.format(sheet.scale))
    legend.setColumnCount(2)
    legend.setSplitLayer(True)
    legend.setColumnSpace(5 * sheet.scale)
    legend.setBoxSpace(0)
    legend.setSymbolWidth(7 * sheet.scale)
    legend.setSymbolHeight(3.4 * sheet.scale)
    legend.setStyleMargin(compat.LEGEND_SYMBOLS, 1.0 * sheet.scale)
    legend.setBackgroundEnabled(False)
    sheet.place(legend, box)


def _unmet(conditions: dict[int, str], layer: QgsVectorLayer, progress: Progress) -> set[int]:
    """The keys of those that no feature meets. QGIS's own filter could not be cancelled."""
    context = layer.createExpressionContext()
    unmet = {key: QgsExpression(condition) for key, condition in conditions.items()}
    for expression in unmet.values():
        expression.prepare(context)
    for count, feature in enumerate(layer.getFeatures()):
        if not unmet:
            break
        if count % _FEATURES_BETWEEN_CHECKS == 0:
            progress.check()
        context.setFeature(feature)
        unmet = {key: each for key, each in unmet.items() if not each.evaluate(context)}
    return set(unmet)
