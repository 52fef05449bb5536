"""QGIS's renderers, from a legend's rows or a raster's classes."""

from collections.abc import Sequence

from qgis.core import (
    QgsColorRampShader,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ..compat import DISCRETE_COLOURS
from .legends import Row


def rule_renderer(rows: Sequence[Row]) -> QgsRuleBasedRenderer:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rows:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    return QgsRuleBasedRenderer(root)


def raster_renderer(
    layer: QgsRasterLayer, classes: Sequence[tuple[float, str]], colours: Sequence[str]
) -> QgsSingleBandPseudoColorRenderer:
    lowest, highest = 0.0, classes[-2][0]
    ramp = QgsColorRampShader(lowest, highest)
    ramp.setColorRampType(DISCRETE_COLOURS)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(top, QColor(colour), label)
            for (top, label), colour in zip(classes, colours, strict=True)
        ]
    )
    shader = QgsRasterShader(lowest, highest)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(lowest)
    renderer.setClassificationMax(highest)
    return renderer
