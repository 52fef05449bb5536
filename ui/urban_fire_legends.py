"""The classes of the maps of buildings' fire risk, and of one fire's spread."""

from qgis.core import QgsFillSymbol, QgsSymbol

from ..processing.translation import tr
from . import palette
from .legends import Row, graded

_BURN_CHANCE = graded(
    "p_burn",
    ">",
    (0.02, 0.01, 0.005, 0.002),
    [
        tr("Burns more than once in 50 years"),
        tr("Once in 50 to 100 years"),
        tr("Once in 100 to 200 years"),
        tr("Once in 200 to 500 years"),
        tr("Less often"),
    ],
)
_BURN_IN_EARTHQUAKE = graded(
    "p_burn_if_event",
    ">",
    (0.5, 0.2, 0.05, 0.01),
    [
        tr("Over 50% chance of burning"),
        tr("20 to 50%"),
        tr("5 to 20%"),
        tr("1 to 5%"),
        tr("1% or less"),
    ],
)
_FLAME = "#ff3b14"
# The last minute of each class. Ash is darkest where the fire came first.
CAUGHT = (
    (30, tr("Burnt: caught in the first 30 minutes"), "#22272e"),
    (60, tr("Burnt: caught in 30 to 60 minutes"), "#4d4f66"),
    (180, tr("Burnt: caught in 1 to 3 hours"), "#7d7b94"),
    (float("inf"), tr("Burnt: caught later"), "#aeabbd"),
)


def burn_chance_rows(*, is_earthquake: bool) -> list[Row]:
    """An earthquake's map shows what happens if it comes, however rarely that is."""
    classes = _BURN_IN_EARTHQUAKE if is_earthquake else _BURN_CHANCE
    return [
        *((each.label, each.condition, _fill(each.colour, each.colour)) for each in classes),
        (tr("No result"), "ELSE", _fill(palette.PAPER, palette.GREY)),
    ]


def spread_rows() -> list[Row]:
    rows, after = [(tr("Burning"), "\"state\" = 'burning'", _fill(_FLAME, _FLAME))], -1.0
    for until, label, colour in CAUGHT:
        upper = "" if until == float("inf") else f' AND "lit_min" <= {until}'
        condition = f'"state" = \'burnt\' AND "lit_min" > {after}{upper}'
        rows.append((label, condition, _fill(colour, colour)))
        after = until
    origin = _fill("0,0,0,0", palette.HARM[1], 0.9)
    return [*rows, (tr("Where a fire starts"), '"is_origin" = 1', origin)]


def _fill(colour: str, outline: str, width_mm: float = 0.15) -> QgsSymbol:
    """The outline keeps a house visible on a map of the whole town."""
    return QgsFillSymbol.createSimple(
        {"color": colour, "outline_color": outline, "outline_width": f"{width_mm:g}"}
    )
