"""A layer of buildings, as floor area at the nearest junctions."""

import numpy as np
import pandas as pd

from ... import compat
from ...engine.array_types import Floats
from ...engine.errors import InputError
from ...engine.fire.buildings import at_nearest_junctions
from .. import parameters
from ..inputs import Inputs
from ..layers import cells, footprints
from ..layers.coordinates import Crs, Points
from ..layers.planes import Plane
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr

STOREY_NAMES = (
    *("storeys", "stories", "floors", "levels"),
    *("building_levels", "num_floors", "num_floor", "n_floors"),
)
_MOST_STOREYS = 200


def building_parameters() -> list[Parameter]:
    """BUILDINGS, STOREYS_FIELD, DEFAULT_STOREYS and BUILDING_REACH."""
    buildings = parameters.layer(
        "BUILDINGS",
        tr("Buildings"),
        tr(
            "Footprints in any CRS. Each one's area times its storeys goes to the nearest "
            "junction. A building's own field floor_area_m2 is used if it has one."
        ),
        compat.ANY_GEOMETRY_SOURCE,
        optional=True,
    )
    reach = parameters.number(
        "BUILDING_REACH",
        tr("Farthest that a building may be from a junction (m)"),
        tr("Those farther off are taken to belong to another network, and are left out."),
        default=500.0,
        limits=(1, 100_000),
        decimals=1,
    )
    return [buildings, *storey_parameters(), advanced(reach)]


def storey_parameters() -> list[Parameter]:
    """STOREYS_FIELD and DEFAULT_STOREYS."""
    field = parameters.field(
        "STOREYS_FIELD",
        tr("Their field of storeys"),
        tr("If empty, one called storeys, floors or building:levels is looked for."),
        "BUILDINGS",
    )
    storeys = parameters.number(
        "DEFAULT_STOREYS",
        tr("Storeys, where they are not given"),
        tr("The town's average, which need not be a whole number."),
        default=1.0,
        limits=(0.1, _MOST_STOREYS),
    )
    return [field, advanced(storeys)]


def floor_areas_m2(
    inputs: Inputs, buildings: Layer, nodes: pd.DataFrame, crs: Crs, plane: Plane
) -> Floats:
    """For each node. Its `x` and `y` are in `crs`."""
    centres, progress = footprints.centres_of(buildings), inputs.progress
    areas_m2 = floor_m2(inputs, buildings, centres, plane)
    if np.isnan(areas_m2).any():
        buildings.require_geometry(compat.POLYGON_GEOMETRY, tr("footprints or floor areas"))
    x, y = plane.metres(nodes[["x", "y"]].to_numpy(), crs).T
    reach_m = inputs.number("BUILDING_REACH")
    points_m = plane.metres(centres, buildings.crs)
    totals = at_nearest_junctions(
        nodes.assign(x=x, y=y), points_m, areas_m2, reach_m, tr("buildings"), progress
    )
    progress.info(tr("The buildings have {:,.0f} m² of floor.").format(totals.sum()))
    return totals


def floor_m2(inputs: Inputs, buildings: Layer, centres: Points, plane: Plane) -> Floats:
    """Each one's own floor area, or else its footprint times its storeys. NaN if it has neither."""
    given_m2 = cells.numbers(buildings, cells.first_field(buildings, "floor_area_m2"))
    if (is_given := given_m2 >= 0).all() or not buildings.holds(compat.POLYGON_GEOMETRY):
        return np.where(is_given, given_m2, np.nan)
    footprints_m2 = footprints.areas_m2(buildings, centres, plane)
    return np.where(is_given, given_m2, footprints_m2 * _storeys(inputs, buildings))


def _storeys(inputs: Inputs, buildings: Layer) -> Floats:
    chosen, default = inputs.text("STOREYS_FIELD"), inputs.number("DEFAULT_STOREYS")
    field = buildings.field_name(chosen) if chosen else cells.first_field(buildings, *STOREY_NAMES)
    storeys = cells.numbers(buildings, field)
    if (storeys > _MOST_STOREYS).any():
        raise InputError(
            tr("The field '{field}' of '{name}' reaches {most:g}, so it is not storeys.").format(
                field=field, name=buildings.name, most=np.nanmax(storeys)
            )
        )
    if field:
        inputs.progress.info(tr("Storeys are read from the field '{}'.").format(field))
    if (is_blank := ~(storeys > 0)).any():
        inputs.progress.warn(
            tr("{count:,} of the {total:,} buildings have no storeys, and get {default:g}.").format(
                count=is_blank.sum(), total=len(storeys), default=default
            )
        )
    return np.where(is_blank, default, storeys)
