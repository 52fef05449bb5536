"""The classes of the maps of materials, and of what a register left unmatched."""

from qgis.core import QgsLineSymbol

from ..engine.damage.materials import MATERIALS
from ..engine.damage.register.matching import CONFLICT, MIXED, NO_RECORD
from ..engine.damage.register.transfer import DIFFERENT, NO_PIPE
from ..processing.translation import tr
from . import palette
from .legends import MapClass, Row

_MATERIAL = """upper(trim(coalesce("material", '')))"""
# Brittle pipe is warm and drawn on top; pipe that bends is cool.
_LOOKS = {
    "CI": (palette.HARM[3], 3),
    "AC": (palette.HARM[1], 3),
    "RIVETED_STEEL": (palette.HARM[4], 2),
    "CONCRETE": ("#8a6238", 2),
    "STEEL": (palette.INK, 1),
    "DI": (palette.WATER[1], 1),
    "PVC": (palette.HARM[0], 1),
    "PE": ("#2bb5a0", 1),
    "ERDIP": ("#0b5d3b", 1),
}

BY_MATERIAL = [
    *(
        MapClass(MATERIALS[code].name, f"{_MATERIAL} = '{code}'", *look)
        for code, look in _LOOKS.items()
    ),
    MapClass(tr("Other material"), f"{_MATERIAL} NOT IN {('', *_LOOKS)}", "#d16fd1", 2),
]

_ISSUES = {
    CONFLICT: palette.HARM[4],
    NO_RECORD: palette.HARM[2],
    NO_PIPE: palette.WATER[1],
    MIXED: palette.HARM[1],
    DIFFERENT: palette.GREY,
}


def issue_rows() -> list[Row]:
    """The label, condition and symbol of each issue that has a place on the map."""
    return [
        (
            issue.capitalize(),
            f"\"issue\" = '{issue}'",
            QgsLineSymbol.createSimple({"color": colour, "width": "0.6"}),
        )
        for issue, colour in _ISSUES.items()
    ]
