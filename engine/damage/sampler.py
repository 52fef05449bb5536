"""Draws damage states. A pipe's repairs depend only on the seed, the run and the pipe itself."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike

from ..array_types import Floats, Rows
from ..errors import InputError
from ..hazard.residuals import DEFAULT_CORRELATION_RANGE_KM
from ..hazard.stretches import points_along
from ..randomness import derive, run_keys, text_keys, uniform
from .causes import Cause, causes_of, checked_rates
from .draws import fixed_count_draws, poisson_draws
from .facilities import DAMAGE_STATES, Facilities, facility_numbers
from .known import known_damage
from .leaks import BREAK, opening_areas_m2
from .li_model import as_emitters, li_shares
from .materials import opening_shares
from .scatter import Scatter
from .states import DamageStates, Repairs

_DRAWS_PER_CHUNK = 250_000  # in few enough calls that threads seldom wait for each other
_QUADRATURE_POINTS = 32


@dataclass(frozen=True, eq=False)
class DamageOptions:
    """What the earthquake does besides damaging pipes at their repair rates."""

    fixed_count: bool = False  # place the expected number of repairs, not a Poisson number
    # The damage state from which tanks and pumps are out of service. With None they never are.
    facility_state: str | None = None
    known: pd.DataFrame | None = None  # a table of `KNOWN_DAMAGE_FIELDS`, present in every run
    li_emitters: bool = False  # Li's five leaks for each break, with openings at the nodes

    def __post_init__(self) -> None:
        if self.facility_state not in (None, *DAMAGE_STATES):
            raise InputError(
                f"'{self.facility_state}' is no damage state. Use: {', '.join(DAMAGE_STATES)}."
            )


class DamageSampler:
    """Repairs at `repairs_per_km`, as each run's scatter changes it. Threads may share one.

    `sites_km` places the links for the correlation of the scatter, as (links, 2 or 3). Without it
    their paths are taken to be in metres. `expected_repairs` is the mean number of leaks and
    breaks on each link at the median shaking. `nodes` are needed only for tanks.
    """

    def __init__(
        self,
        links: pd.DataFrame,
        sites_km: Floats | None,
        seed: int,
        correlation_range_km: float = DEFAULT_CORRELATION_RANGE_KM,
        options: DamageOptions = DamageOptions(),
        nodes: pd.DataFrame = pd.DataFrame({"id": [], "type": []}, dtype=str),
    ) -> None:
        links = checked_rates(links)
        sites = _midpoints_km(links) if sites_km is None else np.asarray(sites_km, dtype=float)

        def make_scatter(measure: str, some: pd.DataFrame) -> Scatter:
            return Scatter(measure, some, "Link", sites[some.index], seed, correlation_range_km)

        self._is_li, shares = options.li_emitters, opening_shares(links)
        self._causes = causes_of(links, make_scatter, li_shares(shares) if self._is_li else shares)
        self._drawers = [_Drawer(cause, seed, options.fixed_count) for cause in self._causes]
        self.expected_repairs: Floats = np.zeros(len(links))
        for cause in self._causes:
            self.expected_repairs[cause.pipes.index] += cause.expected

        self._known = None if options.known is None else known_damage(options.known, nodes, links)
        self._facility = facility_numbers(nodes, links)
        self._is_known_out = np.isin(self._facility, self._known.facilities if self._known else [])
        state, self._facilities = options.facility_state, None
        if state is not None and len(self._facility):
            self._facilities = Facilities(nodes, links, sites, state, make_scatter, seed)

    def sample(self, runs: ArrayLike) -> DamageStates:
        """A state for each run number, its repairs in order of link and then of position."""
        runs = np.atleast_1d(np.asarray(runs, dtype=np.int64))
        found = [part for drawer in self._drawers for part in drawer.repairs(runs)]
        if self._is_li:
            found = [as_emitters(DamageStates.gathered(len(runs), found))]
        if self._known is not None:
            found.append(self._known.repairs.in_each_of(len(runs)))
        states = DamageStates.gathered(len(runs), found)
        if self._facilities is None and not self._is_known_out.any():
            return states
        is_out = np.tile(self._is_known_out, (len(runs), 1))
        if self._facilities is not None:
            is_out |= self._facilities.sample(runs)
        return replace(states, facility=self._facility, is_out=is_out)

    def chances(self) -> tuple[Floats, Floats]:
        """Each link's chance, scatter included, of only leaking and of breaking."""
        normals, weights = hermegauss(_QUADRATURE_POINTS)
        # One residual stands for PGV's and PGA's, which are close.
        repairs, breaks = np.zeros((2, len(normals), len(self.expected_repairs)))
        for cause in self._causes:
            expected = cause.expected_at(normals[:, None] * cause.scatter.sigma_ln)
            repairs[:, cause.pipes.index] += expected
            breaks[:, cause.pipes.index] += expected * cause.kind_shares[:, BREAK]
        damaged, broken = (np.average(-np.expm1(-each), 0, weights) for each in (repairs, breaks))
        return damaged - broken, broken


class _Drawer:
    """Draws one cause's repairs: their pipes, then their places and their kinds."""

    def __init__(self, cause: Cause, seed: int, fixed_count: bool) -> None:
        self._cause, self._seed = cause, seed
        self._draw = fixed_count_draws if fixed_count else poisson_draws
        self._rows, self._keys = cause.pipes.index.to_numpy(), text_keys(cause.pipes["id"])
        self._kind_limits = cause.kind_shares.cumsum(axis=1)[:, :-1]
        self._areas_m2 = opening_areas_m2(cause.pipes["diameter_mm"].to_numpy() / 1000)

    def repairs(self, runs: Rows) -> list[Repairs]:
        step = _DRAWS_PER_CHUNK // len(self._rows) + 1
        return [
            self._some(runs[first : first + step], first) for first in range(0, len(runs), step)
        ]

    def _some(self, runs: Rows, first_state: int) -> Repairs:
        cause = self._cause
        streams = run_keys(self._seed, cause.purpose, runs)
        state, pipe, keys = self._draw(streams, self._keys, cause.expected_in(runs))
        kind = (uniform(derive(keys, 1))[:, None] > self._kind_limits[pipe]).sum(axis=1)
        position = cause.profiles.positions(pipe, uniform(derive(keys, 0)))
        area_m2 = self._areas_m2[pipe, kind]
        return Repairs(first_state + state, self._rows[pipe], position, area_m2, kind == BREAK)


def _midpoints_km(links: pd.DataFrame) -> Floats:
    paths = [path if np.ndim(path) == 2 else [] for path in links.get("path", [[]] * len(links))]
    return points_along(paths, np.arange(len(links)), np.full(len(links), 0.5)) / 1000
