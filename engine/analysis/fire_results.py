"""What a study of supply to fires gives, summed up from its runs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..array_types import Floats
from ..fields import Field
from ..hydraulics.options import SolverKind
from .fire_study import FIRST_HOURS, Case, FireStudy
from .monte_carlo import Estimate
from .tally import Tally

FIRE_SERVICE_NODE_FIELDS = (
    Field("p_unfed_if_fire", float, "Chance that a fire here could not be fed (0-1)"),
    Field("p_unfed_fire", float, "Chance of a fire here that cannot be fed (0-1)"),
    Field("service_share", float, "Share of demand delivered over the whole time (0-1)"),
    Field("service_8h_share", float, "Share of demand delivered in the first 8 hours (0-1)"),
)
HOURLY_FIELDS = (
    Field("hour", int, "Hour after the earthquake"),
    Field("service_share", float, "System serviceability: share of demand delivered (0-1)"),
    Field("service_ci95", float, "Half-width of its 95 % confidence interval"),
    Field("fire_supply_share", float, "Firefighting supply, counting no fire as 1 (0-1)"),
    Field("fire_supply_ci95", float, "Half-width of its 95 % confidence interval"),
    Field("fires_burning", float, "Fires burning, on average"),
    Field("fire_needed_m3", float, "Water that fires need (m³)"),
    Field("fire_delivered_m3", float, "Water that fires get (m³)"),
    Field("people_without_water", float, "People without water"),
    Field("stored_m3", float, "Water left in tanks (m³)"),
    Field("lost_m3", float, "Water lost through leaks and breaks (m³)"),
    Field("service_damage_only_share", float, "System serviceability with damage only (0-1)"),
    Field("service_fire_only_share", float, "System serviceability with fires only (0-1)"),
    Field("service_neither_share", float, "System serviceability with neither (0-1)"),
    Field("service_unchanged_share", float, "System serviceability without the changes (0-1)"),
    Field("fire_supply_fire_only_share", float, "Firefighting supply with no damage (0-1)"),
    Field("fire_supply_unchanged_share", float, "Firefighting supply without the changes (0-1)"),
)


class Band(NamedTuple):
    """Means over the runs, and the half-widths of their 95 % confidence intervals."""

    mean: Floats
    ci95: Floats


class CaseResult(NamedTuple):
    """The bands are by hour."""

    service: Band  # equation 14
    fire_supply: Band  # equation 13
    delivered: Estimate
    fire_supply_8h: Estimate  # Li's figure, in which an hour with no fire counts as fully supplied
    fire_water_8h: Estimate  # the share of the water that the fires of those hours need
    fires: float  # that start within the hours simulated
    fires_unfed: float


@dataclass(frozen=True)
class FireServiceability:
    """The result. `nodes` holds the new fields in the order of the input's rows.

    `cases` has the key both and, if they were run, damage_only, fire_only, neither and unchanged.
    """

    nodes: pd.DataFrame
    hourly: pd.DataFrame
    nodal: Band  # equation 15, as (hours, nodes); NaN for tanks and reservoirs
    cases: dict[str, CaseResult]
    delivered_gain: Estimate  # from the changes, run by run
    fire_supply_gain: Estimate
    fires_mean: float
    repairs_mean: float
    runs: int
    unsolved: int
    hour: float
    solver: SolverKind


def summarised(fire_study: FireStudy, tally: Tally, cases: list[Case]) -> FireServiceability:
    """The tally's keys are a case and the name of one of `FireStudy.run`'s values."""

    def mean(name: str) -> Floats:
        return tally.mean((Case.BOTH, name))

    study, results = fire_study.study, {case.value: _case_result(tally, case) for case in cases}
    nodal = [
        np.where(study.snapshot.nodes.is_junction, each, np.nan)
        for each in _band(tally, (Case.BOTH, "nodal"))
    ]
    with np.errstate(invalid="ignore"):
        if_fire = mean("unfed") / mean("tried")
    unfed = np.where(mean("p_fire") > 0, if_fire * mean("p_fire"), 0.0)
    columns = if_fire, unfed, nodal[0].mean(axis=0), nodal[0][:FIRST_HOURS].mean(axis=0)
    names = [field.name for field in FIRE_SERVICE_NODE_FIELDS]
    return FireServiceability(
        study.node_table(dict(zip(names, columns, strict=True))),
        _hourly(fire_study, tally, results),
        Band(*(each[:, np.argsort(study.node_order)] for each in nodal)),
        results,
        tally.estimate((Case.BOTH, "delivered_gain")),
        tally.estimate((Case.BOTH, "first_supply_gain")),
        fires_mean=float(mean("ignitions")),
        repairs_mean=float(mean("repairs")),
        runs=tally.runs,
        unsolved=int(tally.sums[Case.BOTH, "unsolved"]),
        hour=study.snapshot.hour,
        solver=fire_study.solver_kind,
    )


def _band(tally: Tally, key: tuple[Case, str]) -> Band:
    return Band(tally.mean(key), tally.ci95(key))


def _case_result(tally: Tally, case: Case) -> CaseResult:
    return CaseResult(
        _band(tally, (case, "service")),
        _band(tally, (case, "fire_supply")),
        tally.estimate((case, "delivered")),
        tally.estimate((case, "first_supply")),
        tally.ratio((case, "first_got_m3"), (case, "first_needed_m3"), (case, "first_short_m3")),
        float(tally.mean((case, "fires"))),
        float(tally.mean((case, "fires_unfed"))),
    )


def _hourly(fire_study: FireStudy, tally: Tally, results: dict[str, CaseResult]) -> pd.DataFrame:
    needed_m3, got_m3, people, stored_m3, lost_m3 = (
        tally.mean((Case.BOTH, name))
        for name in ("needed_m3", "got_m3", "people", "stored_m3", "lost_m3")
    )
    columns = {
        "hour": np.arange(1, len(people) + 1),
        "service_share": results["both"].service.mean,
        "service_ci95": results["both"].service.ci95,
        "fire_supply_share": results["both"].fire_supply.mean,
        "fire_supply_ci95": results["both"].fire_supply.ci95,
        "fires_burning": needed_m3 / (3.6 * fire_study.options.flow_lps),
        "fire_needed_m3": needed_m3,
        "fire_delivered_m3": got_m3,
        "people_without_water": people if fire_study.population.any() else np.nan,
        "stored_m3": stored_m3,
        "lost_m3": lost_m3,
    }
    for name, result in results.items():
        columns[f"service_{name}_share"] = result.service.mean
        columns[f"fire_supply_{name}_share"] = result.fire_supply.mean
    return pd.DataFrame(columns).reindex(columns=[field.name for field in HOURLY_FIELDS])
