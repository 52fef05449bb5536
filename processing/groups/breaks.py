"""When a pipe breaks and for how long, and the valves that isolate it."""

from functools import partial

import numpy as np
import pandas as pd

from ... import compat
from ...engine.analysis.breaks.options import LONGEST_HOURS, SHORTEST_HOURS, BreakOptions
from ...engine.analysis.breaks.valves import DEFAULT_REACH_M, placed_valves
from ...engine.tables.cells import cell_text
from .. import parameters
from ..inputs import Inputs
from ..layers.coordinates import transformed
from ..parameters import Parameter, advanced
from ..translation import tr
from .hydraulics import hydraulic_parameters
from .network import NetworkLayers
from .sampling import threads_parameter


def break_parameters() -> list[Parameter]:
    """The hydraulic ones, DEMAND_TIME, DURATION, VELOCITY_FACTOR and THREADS."""
    hour, *hydraulics = hydraulic_parameters()
    hour.setDescription(tr("Hour of the break (empty for peak or minimum demand)"))
    hour.setHelp(
        tr(
            "Hours from the start of the model's run. It decides the demands, the tank levels and "
            "which pumps are on."
        )
    )
    time = parameters.choice(
        "DEMAND_TIME",
        tr("With no hour, break at the time of"),
        tr("Shortages are usually worst at the peak, and reversed flows at the minimum."),
        [tr("Peak demand"), tr("Minimum demand")],
    )
    duration = parameters.number(
        "DURATION",
        tr("Time until the break is shut off (hours)"),
        tr(
            "The water lost and the shortage add up over this time. Each step of the demand "
            "patterns within it is solved, so a long time takes longer to work out."
        ),
        default=BreakOptions.duration_hours,
        limits=(SHORTEST_HOURS, LONGEST_HOURS),
    )
    factor = parameters.number(
        "VELOCITY_FACTOR",
        tr("Velocity that scours a pipe (times its normal maximum)"),
        tr("Water that runs faster than a pipe is used to stirs up its deposits."),
        default=BreakOptions.velocity_factor,
        limits=(1.01, 100),
    )
    return [time, hour, duration, *hydraulics, advanced(factor), threads_parameter()]


def valve_parameters() -> list[Parameter]:
    """VALVES, REPAIR_DURATION and VALVE_REACH."""
    valves = parameters.layer(
        "VALVES",
        tr("Isolation valves"),
        tr(
            "Points in any CRS, to find what a repair shuts off. Each goes to the nearer end of "
            "the nearest pipe, unless fields called link and node name the pipe and the end."
        ),
        compat.POINT_SOURCE,
        optional=True,
    )
    repair = parameters.number(
        "REPAIR_DURATION",
        tr("Time for which the valves stay shut (hours)"),
        tr("It starts when the break is shut off. Used only with isolation valves."),
        default=BreakOptions.repair_hours,
        limits=(SHORTEST_HOURS, LONGEST_HOURS),
    )
    reach = parameters.number(
        "VALVE_REACH",
        tr("Farthest that a valve may be from a pipe (m)"),
        tr("Those farther off are taken to be on pipes that the model lacks, and are left out."),
        default=DEFAULT_REACH_M,
        limits=(0.01, 10_000),
    )
    return [valves, repair, advanced(reach)]


def read_break_options(inputs: Inputs) -> BreakOptions:
    return BreakOptions(
        duration_hours=inputs.number("DURATION"),
        at_minimum_demand=inputs.choice("DEMAND_TIME", (False, True)),
        velocity_factor=inputs.number("VELOCITY_FACTOR"),
        repair_hours=inputs.number("REPAIR_DURATION"),
        threads=inputs.optional_whole_number("THREADS"),
    )


def read_valves(inputs: Inputs, layers: NetworkLayers) -> pd.DataFrame | None:
    """With `id`, `link` and `node`, and with `x` and `y` in the CRS of the links."""
    layer, progress = inputs.optional_layer("VALVES"), inputs.progress
    if layer is None:
        return None
    given, points = layer.table(), layer.points()
    valves = pd.DataFrame(
        {
            name: list(map(cell_text, given[name])) if name in given else [""] * len(points)
            for name in ("id", "link", "node")
        },
        dtype=object,
    )
    plane = layers.plane()
    valves["x"], valves["y"] = plane.metres(points, layer.crs).T
    # One with no id is named after its row in messages, and after its place in results.
    is_nameless = valves["id"] == ""
    valves.loc[is_nameless, "id"] = [f"#{row + 1}" for row in np.flatnonzero(is_nameless)]
    network = plane.network_in_metres(layers.network)
    reach_m = inputs.number("VALVE_REACH")
    valves = progress.abandonable(partial(placed_valves, network, valves, reach_m, progress))
    valves["id"] = valves["id"].mask(is_nameless, valves["link"] + " at " + valves["node"])
    if layer.crs.isValid() and layers.links.crs.isValid():
        points = transformed(points, layer.crs, layers.links.crs, layer.transform_context)
    valves["x"], valves["y"] = points[valves.index].T
    return valves
