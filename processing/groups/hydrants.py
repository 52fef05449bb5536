"""The hydrants: a layer of points, or else the junctions, and the flow that each must give."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import compat
from ...engine.array_types import Floats
from ...engine.damage.failure.records import rows_named
from ...engine.errors import InputError, name_some
from ...engine.fire.hydrants import (
    DEFAULT_FIRE_FLOW_LPS,
    at_junctions,
    feeding_junctions,
    on_mains,
)
from ...engine.network.model import Network
from .. import parameters
from ..inputs import Inputs
from ..layers import cells
from ..layers.planes import Plane
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr
from .hydraulics import hydraulic_parameters
from .network import NetworkLayers
from .sampling import threads_parameter

_ID_NAMES, _NODE_NAMES = ("id", "hydrant_id", "name"), ("node", "node_id")


def hydrant_parameters(without_layer: str) -> list[Parameter]:
    """HYDRANTS, REQUIRED_FLOW, REQUIRED_FLOW_FIELD and HYDRANT_REACH."""
    layer = parameters.layer(
        "HYDRANTS",
        tr("Hydrants"),
        tr("Points in any CRS. Each draws at the junction in its field node, or the nearest. ")
        + without_layer,
        compat.POINT_SOURCE,
        optional=True,
    )
    flow = parameters.number(
        "REQUIRED_FLOW",
        tr("Fire flow needed (L/s)"),
        tr("63 L/s, or 1,000 US gallons a minute, is usual for houses, and 158 for businesses."),
        default=DEFAULT_FIRE_FLOW_LPS,
        limits=(0.1, 5000),
        decimals=1,
    )
    field = parameters.text(
        "REQUIRED_FLOW_FIELD",
        tr("Or the name of a field that holds it"),
        tr("In L/s: of the hydrants, or else of the nodes. Blanks and 0 get the number above."),
        default=None,
    )
    reach = parameters.number(
        "HYDRANT_REACH",
        tr("Farthest that a hydrant may be from a junction (m)"),
        tr("Those farther off get no result."),
        default=150.0,
        limits=(0.1, 100_000),
        decimals=1,
    )
    return [layer, flow, field, advanced(reach)]


def choice_parameters(default_count: int, how_chosen: str) -> list[Parameter]:
    """HYDRANT_IDS and HYDRANT_COUNT."""
    ids = parameters.text(
        "HYDRANT_IDS",
        tr("Hydrants to study"),
        tr("Their ids, with commas between. Without a layer of hydrants, the ids of junctions."),
        default=None,
    )
    count = parameters.number(
        "HYDRANT_COUNT",
        tr("Or how many to choose"),
        how_chosen,
        default=default_count,
        limits=(1, 10_000),
        decimals=0,
    )
    return [ids, count]


def planning_parameters(radius_m: float) -> list[Parameter]:
    """RADIUS, COST_FACTOR and THREADS."""
    radius = parameters.number(
        "RADIUS",
        tr("Reach of a hydrant (m)"),
        tr("It protects the buildings within this distance, in a straight line."),
        default=radius_m,
        limits=(1, 10_000),
        decimals=1,
    )
    factor = parameters.number(
        "COST_FACTOR",
        tr("Cost factor"),
        tr("For your prices and currency: what you pay for a metre of 150 mm main, over 327."),
        default=1.0,
        limits=(0.0001, 1e9),
        decimals=4,
    )
    return [factor, advanced(radius), threads_parameter()]


def flow_test_parameters() -> list[Parameter]:
    """HOUR, REQUIRED_PRESSURE and SOLVER, in the words of a fire."""
    hour, pressure, solver = hydraulic_parameters(can_remove=False)
    hour.setDescription(tr("Hour of the fire (empty for peak demand)"))
    pressure.setHelp(
        tr(
            "What must be left at a hydrant while it flows. Customers get less water below it. "
            "It is a height of water: 14.06 m is 20 psi or 1.4 bar, the usual minimum."
        )
    )
    return [hour, pressure, solver]


@dataclass(frozen=True)
class Hydrants:
    """`table` is as from `at_junctions`, and is indexed by the rows of `layer` or of the nodes."""

    table: pd.DataFrame
    layer: Layer | None
    plane: Plane
    network_m: Network  # in that plane

    def likely(self, chosen: list[int]) -> pd.DataFrame:
        """Those with a junction. Without a layer: the chosen ones, and others along the mains."""
        if self.layer is not None:
            return self.table[self.table["junction"] != ""]
        return self.table.loc[on_mains(self.network_m, self.table).index.union(chosen)]


def read_hydrants(inputs: Inputs, layers: NetworkLayers) -> Hydrants:
    plane = layers.plane()
    network, layer = plane.network_in_metres(layers.network), inputs.optional_layer("HYDRANTS")
    if layer is None:
        table = at_junctions(network.nodes, _required_lps(inputs, layers.nodes))
        if table.empty:
            raise InputError(tr("The network has no junction at which to draw water."))
        return Hydrants(table, None, plane, network)
    x, y = plane.metres(layer.points(), layer.crs).T
    names, nodes = (
        cells.texts(layer, cells.preferred_field(layer, usual))
        for usual in (_ID_NAMES, _NODE_NAMES)
    )
    ids = [name or str(row) for row, name in enumerate(names, 1)]
    table = pd.DataFrame({"id": ids, "x": x, "y": y, "node": nodes})
    reach_m = inputs.number("HYDRANT_REACH")
    table["junction"] = feeding_junctions(network.nodes, table, reach_m, inputs.progress)
    table["required_lps"] = _required_lps(inputs, layer)
    return Hydrants(table.drop(columns="node"), layer, plane, network)


def read_chosen(inputs: Inputs, hydrants: Hydrants) -> list[int]:
    """The labels in `hydrants.table` of those that HYDRANT_IDS names."""
    names = [name.strip() for name in re.split(r"[,;\n]", inputs.text("HYDRANT_IDS"))]
    names, fed = list(filter(None, names)), hydrants.table[hydrants.table["junction"] != ""]
    rows = rows_named(list(fed["id"]), names)
    if (rows < 0).any():
        raise InputError(
            tr("No hydrant on the network has the id {ids}. Their ids are like {some}.").format(
                ids=name_some(np.array(names)[rows < 0]), some=name_some(fed["id"].head(3))
            )
        )
    return list(fed.index[pd.unique(rows)])


def _required_lps(inputs: Inputs, layer: Layer) -> Floats:
    usual, name = inputs.number("REQUIRED_FLOW"), inputs.text("REQUIRED_FLOW_FIELD").strip()
    flows = cells.numbers(layer, name)
    if (flows < 0).any():
        raise InputError(tr("In '{}', a fire flow in '{}' is negative.").format(layer.name, name))
    return np.where(flows > 0, flows, usual)
