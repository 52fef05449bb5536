"""What a design may buy, how its water is judged, and how long it is searched for."""

import re

from ...engine.errors import InputError
from ...engine.hydraulics.quality import QualityOptions
from ...engine.planning.design.choices import SIZES_MM, Catalogue
from ...engine.planning.design.fire_flow_design import DesignOptions
from ...engine.planning.design.search import Effort
from .. import parameters
from ..inputs import Inputs
from ..parameters import LARGEST_WHOLE_NUMBER, Parameter, advanced, number
from ..translation import tr

_SIZE_LIMITS_MM = (40, 5000)


def catalogue_parameters() -> list[Parameter]:
    """MAX_MAINS, DIAMETERS, NEW_ROUGHNESS, SINGLE_PIPES, and those of boosters."""
    mains = _count(
        "MAX_MAINS",
        tr("Most runs of main to enlarge"),
        tr("A run goes from one branch to the next, past valves and service connections."),
        Effort.most_runs,
        (1, 500),
    )
    sizes = parameters.text(
        "DIAMETERS",
        tr("Diameters to choose from (mm)"),
        tr("With spaces between. The defaults are 6 to 24 inches."),
        default=" ".join(f"{size:g}" for size in SIZES_MM),
    )
    roughness = number(
        "NEW_ROUGHNESS",
        tr("Roughness of new pipe"),
        tr("By the model's formula. If empty: C 130, 0.12 mm, or Manning's n 0.011."),
        default=None,
        limits=(0.0001, 200),
        decimals=4,
    )
    single = parameters.switch(
        "SINGLE_PIPES",
        tr("Choose single pipes, not whole runs"),
        tr("As in the dissertation. It is cheaper on paper, but may enlarge a few metres alone."),
    )
    boosters = _count(
        "MAX_BOOSTERS",
        tr("Most chlorine boosters"),
        tr("They are tried only if there is chlorine to follow."),
        Effort.most_boosters,
        (0, 50),
    )
    cost = number(
        "BOOSTER_COST",
        tr("Cost of a booster"),
        tr("In your currency. The default is only a round figure in US dollars."),
        default=Catalogue.booster_cost,
        limits=(0.01, 1e12),
    )
    dose = number(
        "BOOSTER_DOSE",
        tr("Chlorine leaving a booster (mg/L)"),
        tr("It tops the water up to this."),
        default=Catalogue.booster_dose_mg_l,
        limits=(0.2, 4),
    )
    return [mains, *map(advanced, (sizes, roughness, single, boosters, cost, dose))]


def quality_parameters() -> list[Parameter]:
    """SOURCE_CHLORINE, CHLORINE_DECAY, MONITOR_FIELD and QUALITY_HOURS."""
    dose = number(
        "SOURCE_CHLORINE",
        tr("Chlorine at the sources (mg/L)"),
        tr("If empty, the model's own chlorine is followed; if it has none, the water's age."),
        default=None,
        limits=(0.2, 4),
    )
    decay = number(
        "CHLORINE_DECAY",
        tr("Its decay in the water (per day)"),
        tr("First order, for the dose above. A bottle test gives yours."),
        default=QualityOptions.decay_per_day,
        limits=(0, 50),
    )
    field = parameters.field(
        "MONITOR_FIELD",
        tr("Nodes' field that marks where quality is judged"),
        tr("The worst marked node counts. If empty, the worst tenth of customers do."),
        "NODES",
    )
    hours = _count(
        "QUALITY_HOURS",
        tr("Hours of each water-quality run"),
        tr("Long enough for the water to be replaced. The last day counts."),
        QualityOptions.hours,
        (2, 2400),
    )
    return [dose, *map(advanced, (decay, field, hours))]


def effort_parameters() -> list[Parameter]:
    """GENERATIONS, QUALITY_RUNS, PARENTS, OFFSPRING and SEED."""
    rows = (
        ("GENERATIONS", tr("Generations"), tr("More find cheaper designs."), (1, 100_000)),
        (
            "QUALITY_RUNS",
            tr("Designs to run in full"),
            tr("About so many get a water-quality run, which is slow. Only they are reported."),
            (4, 2000),
        ),
        ("PARENTS", tr("Designs kept in a generation"), tr("The dissertation has 75."), (4, 1000)),
        ("OFFSPRING", tr("New designs in each"), tr("The dissertation has 150."), (1, 2000)),
        (
            "SEED",
            tr("Random seed"),
            tr("The same seed gives the same designs."),
            (0, LARGEST_WHOLE_NUMBER),
        ),
    )
    return [
        advanced(_count(name, label, help_text, getattr(Effort, name.lower()), limits))
        for name, label, help_text, limits in rows
    ]


def read_design_options(inputs: Inputs) -> DesignOptions:
    counts = "MAX_MAINS MAX_BOOSTERS PARENTS OFFSPRING GENERATIONS QUALITY_RUNS SEED"
    catalogue = Catalogue(
        _sizes_mm(inputs.text("DIAMETERS")),
        inputs.optional_number("NEW_ROUGHNESS"),
        not inputs.switch("SINGLE_PIPES"),
        *map(inputs.number, ("COST_FACTOR", "BOOSTER_COST", "BOOSTER_DOSE")),
    )
    quality = QualityOptions(
        inputs.whole_number("QUALITY_HOURS"),
        inputs.optional_number("SOURCE_CHLORINE"),
        inputs.number("CHLORINE_DECAY"),
    )
    return DesignOptions(
        Effort(*map(inputs.whole_number, counts.split())),
        catalogue,
        quality,
        inputs.whole_number("HYDRANT_COUNT"),
        inputs.number("RADIUS"),
        inputs.optional_whole_number("THREADS"),
    )


def _count(
    name: str, label: str, help_text: str, default: int, limits: tuple[int, int]
) -> Parameter:
    return number(name, label, help_text, default=default, limits=limits, decimals=0)


def _sizes_mm(text: str) -> tuple[float, ...]:
    """A comma is a decimal mark before a single digit, and otherwise comes between sizes."""
    words = re.sub(r",(?=\d(?!\d))", ".", text).replace(",", " ").replace(";", " ").split()
    sizes = [float(word) for word in words if re.fullmatch(r"\d+(\.\d+)?", word)]
    low, high = _SIZE_LIMITS_MM
    if not sizes or len(sizes) < len(words) or min(sizes) < low or max(sizes) > high:
        raise InputError(
            tr("The diameters must be from {} to {} mm, as in 150 200 300, not '{}'.").format(
                low, high, text
            )
        )
    return tuple(sizes)
