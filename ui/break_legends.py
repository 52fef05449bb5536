"""The classes of the maps of breaks."""

from qgis.core import QgsLineSymbol, QgsMarkerSymbol, QgsVectorLayer

from ..engine.analysis.breaks.fields import LINK_EFFECTS, NODE_EFFECTS
from ..engine.analysis.breaks.ranking import CLASSES
from ..processing.translation import tr
from . import palette, symbols
from .legends import MapClass, Row

_WORDS = (tr("least impact"), tr("low"), tr("middling"), tr("high"), tr("greatest impact"))
IMPACT = [
    MapClass(f"{name}: {_WORDS[place]}", f"\"impact_class\" = '{name}'", palette.HARM[place], place)
    for place, name in reversed(list(enumerate(CLASSES)))
]


def _effects(effects: tuple[str, ...], *looks: tuple[str, str, int]) -> list[MapClass]:
    return [
        MapClass(label, f"\"break_effect\" = '{effect}'", colour, emphasis)
        for effect, (label, colour, emphasis) in zip(effects, looks, strict=True)
    ]


FOOTPRINT_NODES = _effects(
    NODE_EFFECTS,
    (tr("No water"), palette.HARM[4], 4),
    (tr("Falls below the required pressure"), palette.HARM[3], 3),
    (tr("Below it even with no break"), palette.GREY, 1),
    (tr("Keeps its pressure"), palette.HARM[0], 0),
)
NO_CUSTOMER = (
    """"break_effect" IN ('no water', 'low pressure') AND "is_affected" IS 0 """
    'AND "break_shortage_m3" IS 0',
    tr("Loses pressure, but has no demand"),
)
FOOTPRINT_LINKS = _effects(
    LINK_EFFECTS,
    (tr("Broken"), palette.INK, 4),
    (tr("Low pressure"), palette.HARM[3], 3),
    (tr("Reversed and scoured"), palette.HARM[2], 3),
    (tr("Reversed flow"), palette.WATER[1], 2),
    (tr("Scoured"), palette.HARM[1], 1),
    (tr("Not affected"), palette.PALE_GREY, 0),
)


def footprint_marks(layer: QgsVectorLayer) -> list[Row]:
    """Rows that are drawn as well as a pipe's own: the break, and a band where it is shut off."""
    rows = [(tr("The break"), "\"break_effect\" = 'broken'", symbols.fault_crossing())]
    for label, effect, colour in (
        (tr("Shut for the repair"), "segment", "66,15,84,90"),
        (tr("Cut off by the repair"), "downstream", "66,15,84,40"),
    ):
        condition = f"\"repair_effect\" = '{effect}'"
        if layer.fields().lookupField("repair_effect") >= 0 and any(layer.getFeatures(condition)):
            band = QgsLineSymbol.createSimple({"color": colour, "width": "3", "capstyle": "flat"})
            rows.append((label, condition, band))
    return rows


def valve_to_close() -> QgsMarkerSymbol:
    look = {"name": "cross2", "size": "2.6", "outline_width": "0.7"}
    return QgsMarkerSymbol.createSimple(look | {"outline_color": palette.HARM[4]})
