"""Designs and replacement plans, to be scored by the fire risk that they remove."""

import numpy as np
import pandas as pd

from ... import compat
from ...engine.analysis.urban_fire.alternatives import Alternative
from ...engine.errors import InputError
from .. import parameters
from ..inputs import Inputs
from ..layers import cells
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr


def alternative_parameters() -> list[Parameter]:
    """DESIGNS, DESIGN_COUNT and PLAN."""
    designs = parameters.layer(
        "DESIGNS",
        tr("What if: larger pipes"),
        tr(
            "Links with changed diameters, or the table of every fire-flow design's changes. Each "
            "design meets the same fires as today's network."
        ),
        compat.TABLE_SOURCE,
        optional=True,
    )
    count = parameters.number(
        "DESIGN_COUNT",
        tr("Most designs to score"),
        tr("If the table has more, they are taken evenly from the cheapest to the dearest."),
        default=15,
        limits=(1, 1000),
        decimals=0,
    )
    plan = parameters.layer(
        "PLAN",
        tr("What if: a replacement plan"),
        tr("Links with 1 in a field rehab, as from 'Plan pipe replacement'. Those never fail."),
        compat.TABLE_SOURCE,
        optional=True,
    )
    return [designs, advanced(count), plan]


def read_alternatives(inputs: Inputs) -> list[Alternative]:
    found = []
    if (designs := inputs.optional_layer("DESIGNS")) is not None:
        found += _designs(inputs, designs)
    if (plan := inputs.optional_layer("PLAN")) is not None:
        ids = cells.marked_ids(plan, "rehab")
        cost = _numbers(plan, "rehab_cost")[cells.marks(plan, "rehab")].sum(min_count=1)
        found.append(Alternative(tr("Plan"), replaced=ids, cost=cost))
    return found


def _designs(inputs: Inputs, layer: Layer) -> list[Alternative]:
    for name in ("id", "diameter_mm"):
        if layer.fields.lookupField(name) < 0:
            raise InputError(
                tr(
                    "'{}' has no field {}. Give a design's links, or the table of every design's "
                    "changes."
                ).format(layer.name, name)
            )
    table = pd.DataFrame({"id": cells.texts(layer, "id")}, dtype=object).assign(
        diameter_mm=_numbers(layer, "diameter_mm"),
        roughness=_numbers(layer, "roughness"),
        cost=_numbers(layer, "design_cost"),
    )
    # A network's links may well have a field design of the user's own.
    field = "" if layer.holds(compat.LINE_GEOMETRY) else cells.first_field(layer, "design")
    names = pd.Series(cells.texts(layer, field), dtype=object)
    designs = [
        # A row with no diameter is a chlorine booster, which costs but moves no water.
        Alternative(
            tr("Design {}").format(name).strip(),
            rows.dropna(subset="diameter_mm"),
            cost=rows["cost"].sum(min_count=1),
        )
        for name, rows in table.groupby(names, sort=False)
    ]
    if not designs:
        inputs.progress.warn(tr("'{}' is empty, so no design is scored.").format(layer.name))
    designs.sort(key=lambda each: (np.nan_to_num(each.cost), len(each.name), each.name))
    if len(designs) > (most := inputs.whole_number("DESIGN_COUNT")):
        inputs.progress.info(tr("Scoring {} of the {} designs.").format(most, len(designs)))
        return [designs[round(place)] for place in np.linspace(0, len(designs) - 1, most)]
    return designs


def _numbers(layer: Layer, name: str) -> pd.Series:
    return pd.Series(cells.numbers(layer, cells.first_field(layer, name)))
