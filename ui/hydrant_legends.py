"""The classes of the maps of fire flow, of the pipes that it depends on, and of designs."""

from qgis.core import QgsSymbol
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..processing.translation import tr
from . import palette, symbols
from .legends import MapClass, Row, graded

# NFPA 291's colours for hydrants' bonnets. Sizes differ too, for those who confuse red and green.
NFPA = {
    "C": (tr("Class C: under 32 L/s (500 gpm)"), "#d7191c"),
    "B": (tr("Class B: 32 to 63 L/s"), "#f58a1f"),
    "A": (tr("Class A: 63 to 95 L/s"), "#2e9e4b"),
    "AA": (tr("Class AA: from 95 L/s (1,500 gpm)"), "#6ec1ec"),
}


def fire_flow_rows() -> list[Row]:
    """The colour is the class, and a ring marks a fail."""
    return [
        *(
            (label, f"\"nfpa_class\" = '{name}'", symbols.junction(colour, 6 - place))
            for place, (name, (label, colour)) in enumerate(NFPA.items())
        ),
        (tr("Fails: less than the flow needed"), '"fire_flow_ok" = 0', _ring()),
        (tr("Not tested"), '"nfpa_class" IS NULL', symbols.minor_junction(palette.PALE_GREY)),
    ]


def _ring() -> QgsSymbol:
    marker = symbols.junction(palette.INK, 10)
    marker.symbolLayer(0).setColor(QColor(0, 0, 0, 0))
    marker.symbolLayer(0).setStrokeColor(QColor(palette.INK))
    marker.symbolLayer(0).setStrokeStyle(Qt.PenStyle.SolidLine)
    marker.symbolLayer(0).setStrokeWidth(0.2)
    return marker


FAILURE = graded(
    "p_failure",
    ">",
    (0.05, 0.02, 0.01, 0.002),
    [
        tr("Fails more than once in 20 years"),
        tr("Once in 20 to 50 years"),
        tr("Once in 50 to 100 years"),
        tr("Once in 100 to 500 years"),
        tr("Less often"),
    ],
)
CRITICAL = [
    *graded(
        "critical_share",
        ">",
        (0.2, 0.1, 0.05, 0),
        [
            tr("In over 20% of the riskiest sets"),
            tr("In 10 to 20%"),
            tr("In 5 to 10%"),
            tr("In up to 5%"),
            "",
        ],
    )[:-1],
    MapClass(tr("In none"), '"critical_share" = 0', palette.PALE_GREY, 0),
]
_ENLARGED = '"enlarged" = 1 AND "diameter_mm"'
DESIGN = [
    MapClass(tr("Enlarge to over 310 mm"), f"{_ENLARGED} > 310", palette.WATER[2], 4),
    MapClass(
        tr("Enlarge to between 210 and 310 mm"),
        f'{_ENLARGED} > 210 AND "diameter_mm" <= 310',
        palette.WATER[1],
        4,
    ),
    MapClass(tr("Enlarge to 210 mm or less"), f"{_ENLARGED} <= 210", palette.WATER[0], 4),
    MapClass(tr("Unchanged"), '"enlarged" = 0', palette.PALE_GREY, 0),
]
IN_US_UNITS = {
    NFPA["C"][0]: tr("Class C: under 500 gpm"),
    NFPA["B"][0]: tr("Class B: 500 to 1,000 gpm"),
    NFPA["A"][0]: tr("Class A: 1,000 to 1,500 gpm"),
    NFPA["AA"][0]: tr("Class AA: from 1,500 gpm"),
    DESIGN[0].label: tr("Enlarge to over 12 in"),
    DESIGN[1].label: tr("Enlarge to over 8 in, up to 12 in"),
    DESIGN[2].label: tr("Enlarge to 8 in or less"),
}


def booster_rows() -> list[Row]:
    return [
        (tr("New chlorine booster"), '"booster" = 1', symbols.junction(palette.HARM[2], 4)),
        (tr("Other node"), "ELSE", symbols.minor_junction(palette.PALE_GREY)),
    ]
