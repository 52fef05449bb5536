"""The two kinds of event: an everyday fire, or an earthquake with all its fires.

An event depends only on the seed and its run number, so every network meets the same ones.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ...array_types import Flags, Floats, Rows
from ...damage.failure.chances import FailureChances
from ...damage.failure.outages import shut_off
from ...damage.sampler import DamageOptions
from ...damage.states import DamageStates
from ...errors import InputError
from ...fire.outbreaks import FireOptions, Outbreaks
from ...fire.urban.blaze import Ignitions
from ...fire.urban.town import Town
from ...progress import Progress
from ...randomness import derive, run_keys, text_keys, uniform
from ..fire_study import fire_sites_km
from ..monte_carlo import Sampling
from ..study import Study

DAYS_PER_YEAR = 365.0
_SUPPLY_REACH_M, _STAND_IN_REACH_M = 500.0, 150.0


@dataclass(frozen=True)
class Everyday:
    """One fire at a time. A pipe that fails is shut off for `repair_days`; Kanta's is a year."""

    repair_days: float = 3.0

    def __post_init__(self) -> None:
        if not 0 <= self.repair_days <= DAYS_PER_YEAR:
            raise InputError(f"A repair must take 0 to 365 days, not {self.repair_days:g}.")


@dataclass(frozen=True, eq=False)
class Earthquake:
    """The one in the links' pipe damage and the nodes' fire risk. Sites are as for `Study`."""

    per_year: float = 1 / 475
    damage: DamageOptions = DamageOptions()
    sites_km: Floats | None = None
    node_sites_km: Floats | None = None

    def __post_init__(self) -> None:
        if not 1e-5 <= self.per_year <= 1:
            raise InputError(
                f"The earthquake's yearly chance must be from 0.00001 to 1, not {self.per_year:g}."
            )


class EverydayFires:
    """`rates` are the yearly numbers of events from each source, here a building."""

    def __init__(
        self, study: Study, town: Town, hazard: Everyday, seed: int, progress: Progress
    ) -> None:
        self.rates: Floats = town.table["fires_per_year"].to_numpy()
        self._ids, self._seed = study.network.links["id"], seed
        yearly, share = FailureChances.of(study.network.links), hazard.repair_days / DAYS_PER_YEAR
        if not yearly.total().any():
            progress.info("The links have no p_failure, so no pipe is out of service in any fire.")
        self._chances = replace(
            yearly,
            ageing=share * yearly.ageing,
            deliberate=share * yearly.deliberate,
            p_earthquake=share * yearly.p_earthquake,
        )

    def ignitions(self, runs: Rows, sources: Rows | None = None) -> Ignitions:
        """In `sources`, or else in buildings drawn in proportion to their rates."""
        if sources is None:
            sources = _weighted(self.rates, uniform(run_keys(self._seed, "fire origin", runs)))
        return Ignitions(np.arange(len(runs)), sources, np.zeros(len(runs)))

    def damage(self, study: Study, runs: Rows, is_replaced: Flags) -> DamageStates:
        """The pipes that are out of service during each fire."""
        return shut_off(self._chances.sample(self._ids, self._seed, runs) & ~is_replaced)

    def described(self, runs: Rows, ignitions: Ignitions, states: DamageStates) -> pd.DataFrame:
        """With equation 4.8's P(I) P(F), and a `state` that is the same for the same failures."""
        is_out = np.zeros((len(runs), len(self._ids)), bool)
        is_out[:, states.facility] = states.is_out
        quake = self._chances.p_earthquake
        without, given = (np.where(is_out, p, 1 - p).prod(axis=1) for p in self._chances.branches())
        starts = -np.expm1(-self.rates[ignitions.building])
        return pd.DataFrame(
            {
                "failed_pipes": is_out.sum(axis=1),
                "probability": starts * ((1 - quake) * without + quake * given),
                "state": [str(np.flatnonzero(row).tolist()) for row in is_out],
            }
        )


class EarthquakeFires:
    """As `EverydayFires`. A junction's fires start in its nearest buildings, by floor area."""

    def __init__(
        self, study: Study, town: Town, hazard: Earthquake, sampling: Sampling, progress: Progress
    ) -> None:
        nodes, self._seed = study.network.nodes, sampling.seed
        self.rates: Floats = np.array([hazard.per_year])
        points_m = nodes[["x", "y"]].to_numpy(float)
        sites_km = fire_sites_km(study, hazard.node_sites_km)
        self._outbreaks = Outbreaks(
            nodes, sites_km, FireOptions(), sampling.seed, sampling.correlation_range_km
        )
        self._keys, self._floor_m2 = text_keys(nodes["id"]), town.table["floor_area_m2"].to_numpy()
        rows = self._outbreaks.rows
        self._homes = _buildings_of(rows[np.isfinite(points_m[rows]).all(axis=1)], points_m, town)
        if not self._homes:
            raise InputError(
                "No junction at which a fire can start has a building near it. Run 'Estimate fire "
                "risk' with these buildings."
            )
        if homeless := [row for row in rows if row not in self._homes]:
            progress.warn(
                f"{len(homeless):,} junctions expect fires but have no building near them. Those "
                "fires are left out. Run 'Estimate fire risk' with these buildings."
            )

    def ignitions(self, runs: Rows, sources: Rows | None = None) -> Ignitions:
        """At Li's Weibull times."""
        found = []
        for scenario, expected in enumerate(self._outbreaks.expected_in(runs)):
            fires = self._outbreaks.fires(int(runs[scenario]), expected)
            stream = run_keys(self._seed, "fire building", runs[scenario])
            draws = uniform(derive(derive(stream, self._keys[fires.node]), fires.start_s))
            for node, start_s, draw in zip(*fires, draws, strict=True):
                if (homes := self._homes.get(node)) is not None:
                    found.append((scenario, homes[_weighted(self._floor_m2[homes], draw)], start_s))
        scenarios, buildings, seconds = np.array(found, np.int64).reshape(-1, 3).T
        return Ignitions(scenarios, buildings, seconds / 60)

    def damage(self, study: Study, runs: Rows, is_replaced: Flags) -> DamageStates:
        """Leaks and breaks, which nobody shuts off."""
        states = study.sampler.sample(runs)
        return states.keep(~is_replaced[states.link])

    def described(self, runs: Rows, ignitions: Ignitions, states: DamageStates) -> pd.DataFrame:
        """No two earthquakes are alike, so none has a probability until the runs are counted."""
        damaged = np.unique(np.stack([states.state, states.link]), axis=1)[0]
        failed = np.bincount(damaged, minlength=len(runs))
        return pd.DataFrame({"failed_pipes": failed, "probability": np.nan, "state": runs})


def _weighted(weights: Floats, draws: Floats) -> Rows:
    totals = np.cumsum(weights)
    return np.searchsorted(totals[:-1], draws * totals[-1])


def _buildings_of(nodes: Rows, points_m: Floats, town: Town) -> dict[int, Rows]:
    """A junction that is the nearest to none takes the one nearest to it."""
    if len(nodes) == 0:
        return {}
    distance_m, nearest = KDTree(town.centres_m).query(points_m[nodes])
    is_near = distance_m <= _STAND_IN_REACH_M
    homes = dict(zip(nodes[is_near].tolist(), nearest[is_near, None], strict=True))
    distance_m, nearest = KDTree(points_m[nodes]).query(town.centres_m)
    supplied = np.flatnonzero(distance_m <= _SUPPLY_REACH_M)
    groups = pd.Series(supplied).groupby(nodes[nearest[supplied]])
    return homes | {int(node): own.to_numpy() for node, own in groups}
