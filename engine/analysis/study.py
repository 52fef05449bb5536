"""A network made ready for damage states to be sampled, solved and scored."""

from dataclasses import dataclass

import numpy as np

from ..array_types import Flags, Floats
from ..damage.sampler import DamageOptions, DamageSampler
from ..damage.states import DamageStates
from ..errors import InputError, name_some
from ..hydraulics.choice import make_solver
from ..hydraulics.constants import PRESSURE_TOLERANCE_M
from ..hydraulics.intact_run import take_snapshot
from ..hydraulics.options import HydraulicOptions
from ..hydraulics.solver import Solutions
from ..network.model import Network
from ..progress import Progress
from .monte_carlo import Sampling
from .sorted_network import SortedNetwork

_LARGE_BLOCK_BYTES = 30_000_000


@dataclass(frozen=True)
class Service:
    """What the customers get, with a row for each damage state. An unsolved state serves nobody."""

    pressure_m: Floats  # NaN where there is no path to a source
    flow_m3s: Floats
    is_served: Flags
    delivered_share: Floats
    ssi: Floats
    delivered: Floats
    is_solved: Flags


class Study(SortedNetwork):
    """With its sampler, its solver and its service when intact."""

    def __init__(
        self,
        network: Network,
        hydraulics: HydraulicOptions,
        sampling: Sampling,
        sites_km: Floats | None,
        progress: Progress,
        damage: DamageOptions = DamageOptions(),
    ) -> None:
        super().__init__(network)
        _keep_batch_memory()
        self.sampler = DamageSampler(
            self.network.links,
            None if sites_km is None else np.asarray(sites_km)[self.link_order],
            sampling.seed,
            sampling.correlation_range_km,
            damage,
            self.network.nodes,
        )
        self.snapshot = progress.abandonable(
            lambda: take_snapshot(self.network, hydraulics, progress)
        )
        self.required_m3s = np.maximum(self.snapshot.nodes.demand_m3s, 0.0)
        self.weight = self.required_m3s
        if not self.weight.any():
            self.weight = self.snapshot.nodes.is_junction.astype(float)
            progress.warn(
                f"No junction has any demand at hour {self.snapshot.hour:g}, so every junction "
                "counts the same. Fill in demand_lps for figures that describe your customers."
            )
        self.solver, self.solver_kind = progress.abandonable(
            lambda: make_solver(self.snapshot, hydraulics, progress)
        )
        self.intact = self.service(DamageStates.of([[]]))
        self._check_intact(progress)

    def service(self, states: DamageStates) -> Service:
        """Solve the states, and score them."""
        return self.score(self.solver.solve(states))

    def score(self, solutions: Solutions) -> Service:
        """Pudasaini's SSI (equation 4-1) and Li's delivered share."""
        pressure_m = solutions.head_m - self.snapshot.nodes.elevation_m
        is_served = pressure_m >= self.snapshot.required_pressure_m - PRESSURE_TOLERANCE_M
        delivered_share = self.snapshot.delivered_share(pressure_m)
        return Service(
            pressure_m,
            solutions.flow_m3s,
            is_served,
            delivered_share,
            ssi=self._share_of_demand(is_served),
            delivered=self._share_of_demand(delivered_share),
            is_solved=solutions.is_solved,
        )

    def _share_of_demand(self, shares: Floats | Flags) -> Floats:
        # Not a matrix product, whose rounding depends on the size of the batch.
        return np.asarray((shares * self.weight).sum(axis=1) / self.weight.sum())

    def _check_intact(self, progress: Progress) -> None:
        if not self.intact.is_solved[0]:
            raise InputError(
                f"The undamaged network cannot be solved at hour {self.snapshot.hour:g}. "
                "Check its valve settings and pump curves, or choose another hour."
            )
        unserved = (self.weight > 0) & ~self.intact.is_served[0]
        if unserved.any():
            progress.warn(
                f"Even without damage, {1 - self.intact.ssi[0]:.1%} of demand is below the "
                f"required pressure of {self.snapshot.required_pressure_m:g} m, at junctions "
                f"{name_some(self.network.nodes['id'][unserved])}. It counts as not served."
            )


def _keep_batch_memory() -> None:
    """Stop each batch's arrays from going back to the system, only to be fetched again.

    On Linux that costs a fifth of the time, and makes threads wait for each other. Once a large
    block has been freed, the allocator keeps twice as much at hand (mallopt(3), M_MMAP_THRESHOLD).
    """
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)


def warn_of_unsolved(unsolved: int, progress: Progress) -> None:
    """Say how the states that no solver could balance were counted."""
    if unsolved:
        progress.warn(
            f"{unsolved:,} runs could not be solved. They count as a total loss of service."
        )
