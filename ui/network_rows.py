"""A map of links or nodes: its classes for pipes or junctions, and then the rows for plant."""

from collections.abc import Callable, Sequence

from qgis.core import QgsSymbol

from ..engine.network.schema import VALVE_TYPES
from ..processing.translation import tr
from . import palette, symbols
from .legends import MapClass, Row

Drawn = Callable[[str, int], QgsSymbol]  # from a colour and an emphasis

_TYPE = """lower(trim(coalesce("type", '')))"""  # a newly drawn feature has none yet
_IS_VALVE = f"{_TYPE} IN {VALVE_TYPES}"
_IS_PIPE = f"{_TYPE} NOT IN {('pump', *VALVE_TYPES)}"
_IS_JUNCTION = f"{_TYPE} NOT IN ('tank', 'reservoir')"
# Rows that are no class of a result, and that a printed legend needs only if the map has any.
INCIDENTAL_ROWS = (
    *(tr("Pump"), tr("Valve"), tr("Tank"), tr("Reservoir")),
    *(tr("No demand"), tr("No buildings"), tr("Not tested")),
)


def link_rows(
    classes: Sequence[MapClass], unknown: str = tr("No result"), line: Drawn = symbols.pipe
) -> list[Row]:
    return [
        *(
            (each.label, f"{_IS_PIPE} AND {each.condition}", line(each.colour, each.emphasis))
            for each in classes
        ),
        (tr("Pump"), f"{_TYPE} = 'pump'", symbols.pump()),
        (tr("Valve"), _IS_VALVE, symbols.valve()),
        (unknown, "ELSE", symbols.unknown_pipe()),
    ]


def node_rows(
    classes: Sequence[MapClass], is_idle: str, idle_label: str, dot: Drawn = symbols.junction
) -> list[Row]:
    """A junction with nothing at stake is played down: low pressure there harms no customer."""
    matters = f"{_IS_JUNCTION} AND NOT ({is_idle})"
    return [
        *(
            (each.label, f"{matters} AND {each.condition}", dot(each.colour, each.emphasis))
            for each in classes
        ),
        (idle_label, f"{_IS_JUNCTION} AND {is_idle}", symbols.minor_junction(palette.PALE_GREY)),
        *_sources(),
        (tr("No result"), "ELSE", symbols.unknown_junction()),
    ]


def plain_node_rows() -> list[Row]:
    return [(tr("Junction"), _IS_JUNCTION, symbols.minor_junction(palette.WATER[2])), *_sources()]


def _sources() -> list[Row]:
    return [
        (tr("Tank"), f"{_TYPE} = 'tank'", symbols.tank()),
        (tr("Reservoir"), f"{_TYPE} = 'reservoir'", symbols.reservoir()),
    ]
