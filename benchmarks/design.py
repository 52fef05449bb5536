"""The designs that lift three of Micropolis's hydrants to 63 L/s, with every default."""

import time
from dataclasses import replace
from functools import cache

import numpy as np

from ..engine.fire.hydrants import DEFAULT_FIRE_FLOW_LPS, Buildings
from ..engine.hydraulics.constants import FOOT_M
from ..engine.planning.design.fire_flow_design import (
    DesignOptions,
    FireFlowDesign,
    fire_flow_design,
)
from .networks import SILENT
from .urban_fire import micropolis

HEADER = (
    *("Design", "Cost (USD)", "Main (m)", "Flow lacking", "Least flow (L/s)", "Worst age (h)"),
    *("Designs on the front", "Processor time for all (s)"),
)
CASES = ("As it stands", "Suggested", "Dearest")

_HYDRANTS = ("HY29", "HY53", "HY66")


def measure(name: str) -> tuple[str, ...]:
    """One design. The search is on one thread."""
    result, seconds = _designs()
    rows = dict(zip(CASES, (0, result.suggested, result.front["cost"].argmax()), strict=True))
    design = result.front.iloc[rows[name]]
    return (
        name,
        *(f"{design[field]:,.0f}" for field in ("cost", "length_m")),
        f"{design['fire_deficit']:.1%}",
        f"{design['least_flow_lps']:.1f}",
        *(f"{each:.0f}" for each in (design["water_age_h"], len(result.front), seconds)),
    )


@cache
def _designs() -> tuple[FireFlowDesign, float]:
    network, buildings, hydrants = micropolis()
    nodes = network.nodes.assign(x=network.nodes["x"] * FOOT_M, y=network.nodes["y"] * FOOT_M)
    hydrants = hydrants.assign(id=hydrants["junction"], required_lps=DEFAULT_FIRE_FLOW_LPS)
    centres_m = np.array([each.centroid.coords[0] for each in buildings["footprint"]])
    started = time.process_time()
    result = fire_flow_design(
        replace(network, nodes=nodes),
        hydrants,
        options=DesignOptions(threads=1),
        chosen=list(hydrants.index[hydrants["id"].isin(_HYDRANTS)]),
        buildings=Buildings(centres_m, buildings["value"].to_numpy(float)),
        progress=SILENT,
    )
    return result, time.process_time() - started
