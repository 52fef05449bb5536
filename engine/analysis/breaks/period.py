"""Breaks solved in one period of steady demand, and compared with the intact network."""

from dataclasses import dataclass

import numpy as np

from ...array_types import Flags, Floats, Rows
from ...damage.states import DamageStates
from ...errors import InputError
from ...hydraulics.choice import make_solver
from ...hydraulics.constants import PRESSURE_TOLERANCE_M
from ...hydraulics.options import HydraulicOptions
from ...hydraulics.snapshot import Snapshot
from ...progress import Progress
from .outflow import Outflow, breaks_of


@dataclass(frozen=True)
class Broken:
    """A row for each pipe that was broken."""

    pipes: Rows
    pressure_m: Floats  # NaN where there is no path to a source
    flow_m3s: Floats
    outflow_m3: Floats  # NaN if the break could not be solved
    shortage_m3: Floats  # at each node
    drawn_m3: Floats  # from each tank or reservoir


class Period:
    """Threads may share one."""

    def __init__(
        self, snapshot: Snapshot, seconds: int, hydraulics: HydraulicOptions, progress: Progress
    ) -> None:
        self.snapshot, self._seconds = snapshot, seconds
        self.solver, self.solver_kind = progress.abandonable(
            lambda: make_solver(snapshot, hydraulics, progress)
        )
        intact = self.solver.solve(DamageStates.of([[]]))
        if not intact.is_solved[0]:
            raise InputError(
                f"The network cannot be solved at hour {snapshot.hour:g}, even with no break. "
                "Check its valve settings and pump curves, or choose another hour."
            )
        self.pressure_m: Floats = intact.head_m[0] - snapshot.nodes.elevation_m
        self.flow_m3s: Floats = intact.flow_m3s[0]
        self.required_m3s: Floats = np.maximum(snapshot.nodes.demand_m3s, 0.0)
        self._share = snapshot.delivered_share(self.pressure_m)
        self._short_below_m = (
            np.minimum(self.pressure_m, snapshot.required_pressure_m) - PRESSURE_TOLERANCE_M
        )
        self.stores = np.flatnonzero(~snapshot.nodes.is_junction)
        self._outflow = Outflow(snapshot, self.solver_kind)

    def is_low(self, pressure_m: Floats) -> Flags:
        """Junctions below the required pressure, or cut off."""
        is_enough = pressure_m >= self.snapshot.required_pressure_m - PRESSURE_TOLERANCE_M
        return self.snapshot.nodes.is_junction & ~is_enough

    def broken(self, pipes: Rows) -> Broken:
        """Qi's equations 2 and 3, less the shortage that there was without the break."""
        snapshot = self.snapshot
        solutions = self.solver.solve(breaks_of(snapshot, pipes))
        pressure_m = solutions.head_m - snapshot.nodes.elevation_m
        outflow_m3 = self._seconds * self._outflow.m3s(pipes, solutions)
        outflow_m3[~solutions.is_solved] = np.nan
        drawn_m3 = self._seconds * self._outflow.from_stores_m3s(pipes, solutions, self.stores)

        state, node = np.nonzero(~(pressure_m >= self._short_below_m) & (self.required_m3s > 0))
        lost_share = self._share[node] - snapshot.delivered_share(pressure_m[state, node])
        shortage_m3 = np.zeros(pressure_m.shape)
        shortage_m3[state, node] = (
            np.maximum(lost_share, 0.0) * self.required_m3s[node] * self._seconds
        )
        return Broken(pipes, pressure_m, solutions.flow_m3s, outflow_m3, shortage_m3, drawn_m3)
