"""The classes of each map, and their words.

Breaks are fixed, never fitted to the data, so one colour means the same on the maps of two
scenarios. The end classes are open, so every number has a class.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from qgis.core import QgsSymbol

from ..processing.translation import tr
from . import palette

Row = tuple[str, str, QgsSymbol]  # of a legend: label, condition, symbol


@dataclass(frozen=True)
class MapClass:
    """A class of a result. With more emphasis, from 0 to 5, it is bolder and drawn on top."""

    label: str
    condition: str  # a QGIS expression
    colour: str
    emphasis: int


def graded(
    field: str,
    test: str,
    limits: Sequence[float],
    labels: Sequence[str],
    colours: Sequence[str] = palette.HARM,
) -> list[MapClass]:
    """Worst first. A value is in the first class whose limit it passes by `test`."""
    passes = [f'"{field}" {test} {limit}' for limit in limits]
    conditions = [
        passes[0],
        *(f"{own} AND NOT ({worse})" for worse, own in pairwise(passes)),
        f"NOT ({passes[-1]})",
    ]
    return [
        MapClass(label, condition, colour, emphasis)
        for label, condition, (emphasis, colour) in zip(
            labels, conditions, reversed(list(enumerate(colours))), strict=True
        )
    ]


def _chances(worst: str) -> list[str]:
    """The numbers come first, so that a narrow Layers panel still shows them."""
    return [
        worst,
        tr("20 to 50% chance"),
        tr("10 to 20% chance"),
        tr("5 to 10% chance"),
        tr("5% chance or less"),
    ]


LOSS_OF_SERVICE = graded(
    "p_served", "<", (0.5, 0.8, 0.9, 0.95), _chances(tr("Over 50% chance of losing service"))
)
RUNNING_DRY = graded(
    "dry_share", ">", (0.5, 0.2, 0.1, 0.05), _chances(tr("Over 50% chance of running dry"))
)

UNFED = graded(
    "p_unfed_if_fire",
    ">",
    (0.9, 0.5, 0.25, 0.1),
    [
        tr("Over 90% chance that a fire cannot be fed"),
        tr("50 to 90% chance"),
        tr("25 to 50% chance"),
        tr("10 to 25% chance"),
        tr("10% chance or less"),
    ],
)
DELIVERED = graded(
    "service_share",
    "<",
    (0.25, 0.5, 0.75, 0.9),
    [
        tr("Under 25% of demand delivered"),
        tr("25 to 50%"),
        tr("50 to 75%"),
        tr("75 to 90%"),
        tr("90% or more"),
    ],
)
# By rate, not by a pipe's chance of damage, which depends on where the model happens to cut it.
# Each class is about three times the last, from mild shaking (0.02 per km) to liquefaction (5).
REPAIRS_IN_MILES = {
    tr("More than 3 leaks or breaks per km"): tr("More than 5 leaks or breaks per mile"),
    tr("1 to 3 per km"): tr("1.6 to 5 per mile"),
    tr("1 in 1 to 3 km"): tr("1 in 0.6 to 2 miles"),
    tr("1 in 3 to 10 km"): tr("1 in 2 to 6 miles"),
    tr("1 in 10 to 30 km"): tr("1 in 6 to 19 miles"),
    tr("1 in 30 km or fewer"): tr("1 in 19 miles or fewer"),
}
REPAIRS = graded(
    "repairs_per_km", ">", (3, 1, 1 / 3, 1 / 10, 1 / 30), list(REPAIRS_IN_MILES), palette.DAMAGE
)

FIRES = graded(
    "p_fire",
    ">",
    (0.02, 0.01, 0.005, 0.002),
    [
        tr("Chance of a fire above 1 in 50"),
        tr("1 in 50 to 1 in 100"),
        tr("1 in 100 to 1 in 200"),
        tr("1 in 200 to 1 in 500"),
        tr("1 in 500 or less"),
    ],
)

FIRST_PIPES = 10
_REPLACED = '"rehab" = 1'
ORDER_OF_WORK = [
    MapClass(
        tr("Replace first (numbers 1 to {})").format(FIRST_PIPES),
        f'{_REPLACED} AND "rehab_rank" <= {FIRST_PIPES}',
        palette.WATER[2],
        4,
    ),
    MapClass(
        tr("Replace next ({} to 50)").format(FIRST_PIPES + 1),
        f'{_REPLACED} AND "rehab_rank" > {FIRST_PIPES} AND "rehab_rank" <= 50',
        palette.WATER[1],
        3,
    ),
    MapClass(
        tr("Replace after those"),
        f'{_REPLACED} AND ("rehab_rank" > 50 OR "rehab_rank" IS NULL)',
        palette.WATER[0],
        2,
    ),
    MapClass(tr("Not in the plan"), '"rehab" = 0', palette.PALE_GREY, 0),
]

PIPE_SIZES = [
    MapClass(tr("Trunk main, 400 mm or more"), '"diameter_mm" >= 400', palette.WATER[2], 2),
    MapClass(
        tr("Main, 200 to 400 mm"),
        '"diameter_mm" >= 200 AND "diameter_mm" < 400',
        palette.WATER[1],
        1,
    ),
    MapClass(tr("Pipe under 200 mm"), '"diameter_mm" < 200', palette.WATER[0], 0),
]

# The top of each class of peak ground velocity in cm/s. The words are ShakeMap's for intensities
# VI to IX, which begin at about 7, 15, 30 and 60 cm/s (Worden and others 2012).
_INTENSITIES = (
    (7.0, tr("Moderate or less")),
    (15.0, tr("Strong")),
    (20.0, tr("Very strong")),
    (30.0, tr("Very strong")),
    (40.0, tr("Severe")),
    (60.0, tr("Severe")),
    (80.0, tr("Violent")),
    (float("inf"), tr("Violent")),
)


def shaking_classes(unit: str, unit_cm_s: float) -> tuple[tuple[float, str], ...]:
    """The same classes, whatever unit their labels are in."""
    limits = [f"{top / unit_cm_s:.2g}" for top, _ in _INTENSITIES[:-1]]
    spans = [
        tr("up to {}").format(limits[0]),
        *(tr("{} to {}").format(*pair) for pair in pairwise(limits)),
        tr("over {}").format(limits[-1]),
    ]
    return tuple(
        (top, f"{word}: {span} {unit}")
        for (top, word), span in zip(_INTENSITIES, spans, strict=True)
    )


SHAKING = shaking_classes(tr("cm/s"), 1.0)

# The top of each class of Vs30 in m/s: NEHRP's site classes E to A.
GROUND = (
    (180.0, tr("Soft soil: up to 180 m/s")),
    (360.0, tr("Stiff soil: 180 to 360 m/s")),
    (760.0, tr("Dense soil or soft rock: 360 to 760 m/s")),
    (1500.0, tr("Rock: 760 to 1,500 m/s")),
    (float("inf"), tr("Hard rock: over 1,500 m/s")),
)
