"""A layer of buildings, with what each would cost to replace."""

import numpy as np

from ... import compat
from ...engine.errors import InputError
from ...engine.fire.hydrants import Buildings
from .. import parameters
from ..inputs import Inputs
from ..layers import cells, footprints
from ..layers.planes import Plane
from ..parameters import Parameter, advanced
from ..translation import tr
from .buildings import floor_m2, storey_parameters

VALUE_NAMES = (
    *("value", "property_value", "building_value", "replacement_cost", "building_cost"),
    "building_c",  # as a shapefile cuts the last one short
)


def property_parameters(purpose: str) -> list[Parameter]:
    """BUILDINGS, and those of their value."""
    buildings = parameters.layer(
        "BUILDINGS",
        tr("Buildings"),
        tr("Footprints or points, in any CRS. ") + purpose,
        compat.ANY_GEOMETRY_SOURCE,
        optional=True,
    )
    return [buildings, *value_parameters()]


def value_parameters() -> list[Parameter]:
    """VALUE_FIELD, VALUE_PER_M2, STOREYS_FIELD and DEFAULT_STOREYS."""
    field = parameters.field(
        "VALUE_FIELD",
        tr("Their field of replacement value"),
        tr("If empty, one called value, replacement_cost or building_cost is looked for."),
        "BUILDINGS",
    )
    rate = parameters.number(
        "VALUE_PER_M2",
        tr("Value of a square metre of floor, where none is given"),
        tr("In the currency of the costs. The default is only a round figure in US dollars."),
        default=1500.0,
        limits=(0, 1e9),
    )
    return [field, *map(advanced, (rate, *storey_parameters()))]


def read_property(inputs: Inputs, plane: Plane) -> Buildings | None:
    """A row for each feature. One with no geometry is at NaN."""
    if (layer := inputs.optional_layer("BUILDINGS")) is None:
        return None
    centres, chosen = footprints.centres_of(layer), inputs.text("VALUE_FIELD")
    field = layer.field_name(chosen) if chosen else cells.first_field(layer, *VALUE_NAMES)
    value = cells.numbers(layer, field)
    if (value < 0).any():
        raise InputError(tr("In '{}', a value in '{}' is negative.").format(layer.name, field))
    if field:
        inputs.progress.info(tr("Buildings' values are read from the field '{}'.").format(field))
    if (is_blank := np.isnan(value)).any():
        rate = inputs.number("VALUE_PER_M2")
        value[is_blank] = rate * floor_m2(inputs, layer, centres, plane)[is_blank]
        if np.isnan(value).all():
            raise InputError(
                tr("'{}' has no values, floor areas or footprints. Add one.").format(layer.name)
            )
        inputs.progress.warn(
            tr(
                "{:,} of the {:,} buildings have no value, and get {:,g} for each m² of floor that "
                "they are known to have."
            ).format(is_blank.sum(), len(value), rate)
        )
    return Buildings(plane.metres(centres, layer.crs), np.nan_to_num(value))
