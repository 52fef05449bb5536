"""A network made ready for its pipes to be broken one at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from ...array_types import Flags, Rows
from ...errors import InputError, name_some
from ...hydraulics.options import HydraulicOptions
from ...network.model import Network
from ...progress import Progress
from ..monte_carlo import in_batches
from ..sorted_network import SortedNetwork
from .normal import normal_running
from .options import BreakOptions
from .period import Broken, Period

STILL_M_S = 0.001  # slower water has no direction, and scours nothing

Result = TypeVar("Result")


class Effects(NamedTuple):
    """Qi's equations 5 to 8, as (breaks, nodes) and then as (breaks, links)."""

    is_affected: Flags
    is_low_pressure: Flags
    is_reversed_flow: Flags
    is_scoured: Flags


class BreakStudy(SortedNetwork):
    """With its normal running, which each break is compared with."""

    def __init__(
        self,
        network: Network,
        hydraulics: HydraulicOptions,
        options: BreakOptions,
        progress: Progress,
    ) -> None:
        super().__init__(network)
        links = self.network.links
        self.options, self._hydraulics = options, hydraulics
        self.is_pipe: Flags = (links["type"] == "pipe").to_numpy()
        if not self.is_pipe.any():
            raise InputError("The network has no pipe to break. Check the links' field type.")
        self.length_m = np.where(self.is_pipe, links["length_m"].to_numpy(float), 0.0)

        self.normal = progress.abandonable(
            lambda: normal_running(self.network, hydraulics, options, progress)
        )
        self.first = first = Period(*self.normal.periods[0], hydraulics, progress)
        self.snapshot = first.snapshot
        self.was_low = first.is_low(first.pressure_m)
        self.is_customer = self._customers(progress)
        self._was_low_pipe = self._at_both_ends(self.was_low[None])[0]

        self.bore_m2 = np.where(self.is_pipe, np.pi / 4 * self.snapshot.links.diameter_m**2, np.nan)
        least = np.minimum(self.normal.least_flow_m3s, first.flow_m3s)
        most = np.maximum(self.normal.most_flow_m3s, first.flow_m3s)
        self.top_flow_m3s = np.maximum(most, -least)
        self._still_m3s = still = np.where(self.is_pipe, STILL_M_S * self.bore_m2, np.inf)
        self._scouring_m3s = np.maximum(options.velocity_factor * self.top_flow_m3s, still)
        keeps_its_way = ((least > -still) | (most < still)) & (np.abs(first.flow_m3s) >= still)
        self._direction = np.sign(first.flow_m3s) * keeps_its_way

    def effects(self, broken: Broken) -> Effects:
        """Of breaks in the first period. As in Qi's example, the broken pipe itself can be at low
        pressure, but is neither reversed nor scoured.
        """
        is_low = self.first.is_low(broken.pressure_m)
        is_reversed = broken.flow_m3s * self._direction <= -self._still_m3s
        is_scoured = np.abs(broken.flow_m3s) >= self._scouring_m3s
        itself = np.arange(len(broken.pipes)), broken.pipes
        is_reversed[itself] = is_scoured[itself] = False
        return Effects(
            is_low & (self.is_customer & ~self.was_low),
            self._at_both_ends(is_low) & (self.is_pipe & ~self._was_low_pipe),
            is_reversed,
            is_scoured,
        )

    def each_break(
        self, pipes: Rows, digest: Callable[[Broken, bool], Result], progress: Progress
    ) -> Iterator[tuple[Rows, Result]]:
        """Break the pipes in each period in turn. Yield places in `pipes`, and what `digest` makes
        of those breaks and of whether the period is the first. Nothing else of a batch is kept.
        """
        count = len(self.normal.periods)
        for number, (snapshot, seconds) in enumerate(self.normal.periods):
            period = Period(snapshot, seconds, self._hydraulics, progress) if number else self.first

            def work(places: Rows, period: Period = period) -> tuple[Rows, Result]:
                return places, digest(period.broken(pipes[places]), period is self.first)

            share = progress.part(number / count, (number + 1) / count)
            size = period.solver.batch_size
            yield from in_batches(work, len(pipes), size, self.options.threads, share)

    def _at_both_ends(self, marks: Flags) -> Flags:
        links = self.snapshot.links
        return marks.take(links.from_node, axis=1) & marks.take(links.to_node, axis=1)

    def _customers(self, progress: Progress) -> Flags:
        snapshot, is_customer = self.snapshot, self.first.required_m3s > 0
        if not is_customer.any():
            is_customer = snapshot.nodes.is_junction
            progress.warn(
                f"No junction has any demand at hour {snapshot.hour:g}, so there is no shortage "
                "and every junction counts. Fill in demand_lps for figures that describe your "
                "customers."
            )
        if (was_low := is_customer & self.was_low).any():
            progress.warn(
                f"Even with no break, junctions {name_some(self.network.nodes['id'][was_low])} are "
                f"below the required pressure of {snapshot.required_pressure_m:g} m. They do not "
                "count as affected, and only what more they lose counts as shortage."
            )
        return is_customer
