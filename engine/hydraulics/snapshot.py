"""The network at the instant of the earthquake: all that a solver needs, as arrays in SI."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..array_types import Flags, Floats, Rows


@dataclass(frozen=True)
class Nodes:
    """One entry for each row of the nodes table."""

    is_junction: Flags
    elevation_m: Floats
    head_m: Floats  # held at tanks and reservoirs; a first guess at junctions
    demand_m3s: Floats  # negative for a fixed inflow
    emitter: Floats  # m3/s at 1 m of pressure head
    is_full: Flags  # a tank that can take no more
    is_empty: Flags

    @cached_property
    def is_source(self) -> Flags:
        """Where water can enter the network."""
        return (~self.is_junction & ~self.is_empty) | (self.demand_m3s < 0)


@dataclass(frozen=True)
class Links:
    """One entry for each row of the links table."""

    kind: NDArray[np.str_]  # pipe, cv (a pipe with a check valve), pump, or the valve kind
    from_node: Rows
    to_node: Rows
    length_m: Floats
    diameter_m: Floats
    roughness: Floats  # Hazen-Williams C, Darcy-Weisbach mm or Manning n
    minor_loss: Floats
    is_closed: Flags  # by the modeller, a control or a rule; not by the flow
    # Pump speed; m of head (PRV, PSV, PBV); m3/s (FCV); loss coefficient (TCV); NaN if held open.
    setting: Floats
    power_kw: Floats  # of a pump without a curve
    curves: dict[int, Floats]  # rows of (m3/s, m) for pumps and general purpose valves
    flow_m3s: Floats  # a first guess

    @cached_property
    def is_one_way(self) -> Flags:
        """Links that close against reverse flow."""
        regulates = np.isin(self.kind, ("prv", "psv")) & ~np.isnan(self.setting)
        return np.isin(self.kind, ("cv", "pump")) | regulates


@dataclass(frozen=True)
class Snapshot:
    """Demands, tank levels and settings are those of the intact network at `hour`, and stay so."""

    nodes: Nodes
    links: Links
    hour: float
    headloss: str  # H-W, D-W or C-M
    relative_viscosity: float
    emitter_exponent: float
    required_pressure_m: float

    def delivered_share(self, pressure_m: Floats) -> Floats:
        """Wagner's pressure-driven demand. A cut-off node, whose pressure is NaN, gets nothing."""
        share = pressure_m / self.required_pressure_m
        # In place, since fresh memory for a batch costs more than the arithmetic.
        return np.sqrt(np.fmin(np.fmax(share, 0.0, out=share), 1.0, out=share), out=share)

    @cached_property
    def pipe_end_elevations_m(self) -> tuple[Floats, Floats]:
        """Elevations to interpolate between. A tank or reservoir end takes the other end's."""
        nodes, ends = self.nodes, (self.links.from_node, self.links.to_node)
        first_m, second_m = (
            np.where(nodes.is_junction, nodes.elevation_m, np.nan)[e] for e in ends
        )
        fill_m = np.fmin(first_m, second_m)
        no_junction = np.isnan(fill_m)
        fill_m[no_junction] = np.minimum(*(nodes.elevation_m[end] for end in ends))[no_junction]
        return (
            np.where(np.isnan(first_m), fill_m, first_m),
            np.where(np.isnan(second_m), fill_m, second_m),
        )
