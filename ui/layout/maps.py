"""A map on a page, with its legend, scale bar and north arrow."""

import math
from collections.abc import Sequence

from qgis.core import (
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsMapLayer,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtGui import QColor

from ... import compat
from ...processing.translation import tr
from .. import palette
from . import type as types
from .layers import View
from .legend import Legend, add_legend
from .measures import US, Units
from .sheet import LEFT, WIDTH, Box, Picture, Sheet

_MARGIN = 1.08  # around what the map shows
_SHORTEST, _TALLEST = 90.0, 150.0
_KEY_WIDTH, _KEY_ROW = 124.0, 4.6
_KEY_SPARE = 4.0  # for the symbols of plant, which are taller than a row
_LONGEST_BAR = 36.0
_NORTH = Picture(
    (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 46" width="20" height="46">'
        f'<g stroke="{palette.INK}" stroke-linejoin="round" fill="none">'
        '<path d="M6 12V2l8 10V2" stroke-width="1.6"/><path d="M10 17l7 27-7-6-7 6z"/>'
        f'<path d="M10 17v21l-7 6z" fill="{palette.INK}"/></g></svg>'
    ).encode(),
    is_svg=True,
    aspect=20 / 46,
)


def add_map(
    sheet: Sheet,
    layers: Sequence[QgsMapLayer],
    legends: Sequence[Legend],
    view: View,
    units: Units,
) -> QgsLayoutItemMap:
    """`layers` go from top to bottom.

    The legend, scale and arrow go under the map, where they can hide nothing.
    """
    count = sum(len(each.rows) for each in legends)
    key_height = max(_KEY_ROW * math.ceil(count / 2) + _KEY_SPARE, 14)
    height = min(max(WIDTH * view.extent.height() / view.extent.width(), _SHORTEST), _TALLEST)
    sheet.need(_SHORTEST + key_height + 5)
    height = min(height, sheet.room() - key_height - 5)
    frame = QgsLayoutItemMap(sheet.layout)
    sheet.place(frame, Box(LEFT, sheet.y, WIDTH, height))
    frame.setId(legends[0].layer.name())
    frame.setCrs(view.crs)
    frame.setLayers(list(layers))
    frame.setKeepLayerSet(True)
    frame.setExtent(_filling(view.extent, WIDTH / height))
    frame.setFrameEnabled(True)
    frame.setFrameStrokeColor(QColor(palette.GREY))
    frame.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    sheet.y += height + 2.5
    add_legend(sheet, legends, Box(LEFT, sheet.y, _KEY_WIDTH, key_height))
    if view.crs.isValid():
        _add_scale_bar(sheet, frame, units)
        arrow = sheet.picture(_NORTH, Box(LEFT + WIDTH - 5, sheet.y, 5, 11.5))
        arrow.setLinkedMap(frame)
        arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    else:
        note = tr("A drawing with no place on the earth: it has no scale and no north.")
        sheet.label(note, types.NOTE, Box(LEFT + WIDTH - 42, sheet.y, 42, 14))
    sheet.y += key_height + 3
    return frame


def _filling(extent: QgsRectangle, aspect: float) -> QgsRectangle:
    half = _MARGIN * max(extent.width(), extent.height() * aspect) / 2
    x, y = extent.center().x(), extent.center().y()
    return QgsRectangle(x - half, y - half / aspect, x + half, y + half / aspect)


def _add_scale_bar(sheet: Sheet, frame: QgsLayoutItemMap, units: Units) -> None:
    to_metres = QgsUnitTypes.fromUnitToUnitFactor(frame.crs().mapUnits(), compat.METRES)
    longest_m = frame.extent().width() * to_metres * _LONGEST_BAR / WIDTH
    is_far = longest_m >= units.distance.size
    unit = units.distance if is_far else units.length
    most = longest_m / unit.size
    power = 10 ** math.floor(math.log10(most))
    near, far = (compat.FEET, compat.MILES) if units is US else (compat.METRES, compat.KILOMETRES)
    bar = QgsLayoutItemScaleBar(sheet.layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(frame)
    bar.setUnits(far if is_far else near)
    bar.setUnitLabel(unit.name)
    bar.setUnitsPerSegment(max(step * power for step in (1, 2, 5) if step * power <= most))
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(1)
    bar.setHeight(1.5 * sheet.scale)
    bar.setLabelBarSpace(sheet.scale)
    bar.setBoxContentSpace(0)
    bar.setTextFormat(types.SMALL.format(sheet.scale))
    sheet.place(bar, Box(LEFT + WIDTH - 52, sheet.y + 3, 1, 1))
    bar.resizeToMinimumWidth()
