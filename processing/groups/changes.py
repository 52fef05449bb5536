"""The changes that a study of supply to fires tries out: a replacement plan, and new cisterns."""

import numpy as np

from ... import compat
from ...engine.analysis.fire_study import Changes
from ...engine.errors import InputError
from ...engine.fire.buildings import at_nearest_junctions
from ...engine.fire.cisterns import CISTERN_FIELD
from ...engine.fire.outbreaks import FireOptions
from ...engine.network.columns import typed_table
from .. import parameters
from ..inputs import Inputs
from ..layers.cells import marked_ids
from ..parameters import Parameter
from ..translation import tr
from .network import NetworkLayers

_DEFAULT_CISTERN_M3 = 300.0


def change_parameters() -> list[Parameter]:
    """PLAN and NEW_CISTERNS."""
    plan = parameters.layer(
        "PLAN",
        tr("What if: a replacement plan"),
        tr(
            "The output of 'Plan pipe replacement', or any links with 1 in a field rehab. Those "
            "pipes never fail. The report compares with and without, on the same earthquakes."
        ),
        compat.TABLE_SOURCE,
        optional=True,
    )
    cisterns = parameters.layer(
        "NEW_CISTERNS",
        tr("What if: new cisterns"),
        tr(
            "Points, each put at the nearest junction. Each holds what its field cistern_m3 says, "
            "or else {:g} m³."
        ).format(_DEFAULT_CISTERN_M3),
        compat.POINT_SOURCE,
        optional=True,
    )
    return [plan, cisterns]


def read_changes(inputs: Inputs, layers: NetworkLayers) -> Changes:
    replaced: list[str] = []
    if plan := inputs.optional_layer("PLAN"):
        replaced = marked_ids(plan, "rehab")
    elif "rehab" in layers.network.links:
        inputs.progress.info(tr("The links' field rehab is not used. To try it, give it as PLAN."))
    added: dict[str, float] = {}
    if points := inputs.optional_layer("NEW_CISTERNS"):
        table = typed_table(points.table().assign(id=""), [CISTERN_FIELD], points.name)
        volumes_m3 = table[CISTERN_FIELD.name].fillna(_DEFAULT_CISTERN_M3).to_numpy()
        if (volumes_m3 < 0).any():
            raise InputError(tr("In '{}', a cistern_m3 is negative.").format(points.name))
        plane = layers.plane()
        nodes = plane.network_in_metres(layers.network).nodes
        points_m = plane.metres(points.points(), points.crs)
        reach_m = max(inputs.number("CISTERN_REACH"), FireOptions.cistern_reach_m)
        at_nodes = at_nearest_junctions(
            nodes, points_m, volumes_m3, reach_m, tr("new cisterns"), inputs.progress
        )
        added = {nodes["id"].iat[row]: at_nodes[row] for row in np.flatnonzero(at_nodes)}
    return Changes(replaced, added)
