"""Opens hydrants in the model, one at a time, as a crew does in a flow test."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...array_types import Floats, Rows
from ...damage.sampler import DamageOptions
from ...damage.states import DamageStates, Draws
from ...hydraulics.constants import LPS_PER_M3S, PRESSURE_TOLERANCE_M
from ...hydraulics.options import HydraulicOptions
from ...hydraulics.solver import Solutions
from ...network.model import Network
from ...progress import Progress
from ..monte_carlo import Sampling, in_batches
from ..study import Study

_TRACE_LPS = 1e-3  # what the solver's own rounding lets through a shut pipe


class FlowTester:
    """A `Study` that needs no earthquake. Nodes and links are rows of its sorted `network`."""

    def __init__(
        self,
        network: Network,
        hydraulics: HydraulicOptions,
        sampling: Sampling,
        progress: Progress,
        sites_km: Floats | None = None,
        damage: DamageOptions = DamageOptions(),
    ) -> None:
        if "repairs_per_km" not in network.links:
            network = replace(network, links=network.links.assign(repairs_per_km=0.0))
        self.study = Study(network, hydraulics, sampling, sites_km, progress, damage)
        self.network, self.snapshot = self.study.network, self.study.snapshot
        self.threads = sampling.threads

    def node_rows(self, ids: Iterable[str]) -> Rows:
        """-1 for an id that is no node's."""
        return np.asarray(pd.Index(self.network.nodes["id"]).get_indexer(list(ids)), np.int64)

    def opened(
        self, nodes: Rows, flow_lps: float | Floats = np.inf, states: DamageStates | None = None
    ) -> DamageStates:
        """A state for each node, which draws all that leaves it the pressure, or else this flow."""
        states = DamageStates.gathered(len(nodes), []) if states is None else states
        flow_m3s = np.reshape(flow_lps, (-1, 1)) / LPS_PER_M3S
        draws = Draws.of(nodes[:, None], flow_m3s, self.snapshot.required_pressure_m)
        return replace(states, draws=draws)

    def margins_m(self, solutions: Solutions) -> Floats:
        """How far each node is above the required pressure. NaN where it is cut off."""
        lowest_m = self.snapshot.required_pressure_m - PRESSURE_TOLERANCE_M
        return solutions.head_m - self.snapshot.nodes.elevation_m - lowest_m

    def available_lps(
        self,
        nodes: Rows,
        progress: Progress,
        damage: Callable[[Rows], DamageStates] | None = None,
    ) -> Floats:
        """At each node; NaN if unsolved. `damage` gives the states for some places in `nodes`."""

        def work(some: Rows) -> Floats:
            states = self.opened(nodes[some], states=damage(some) if damage else None)
            return drawn_lps(self.study.solver.solve(states))

        return self.in_batches(work, len(nodes), progress)

    def in_batches(self, work: Callable[[Rows], Floats], count: int, progress: Progress) -> Floats:
        """The results of `work` on all the numbers below `count`, end to end."""
        size = self.study.solver.batch_size
        if count <= size:
            progress.check()
            return work(np.arange(count)) if count else np.zeros(0)
        return np.concatenate(list(in_batches(work, count, size, self.threads, progress)))


def drawn_lps(solutions: Solutions) -> Floats:
    """By each state's one hydrant; NaN if the state is unsolved."""
    flow_lps = solutions.drawn_m3s[:, 0] * LPS_PER_M3S
    return np.where(solutions.is_solved, np.where(flow_lps > _TRACE_LPS, flow_lps, 0.0), np.nan)
