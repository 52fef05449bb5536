"""Who keeps water after the earthquake: Monte Carlo over shaking and pipe damage."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..array_types import Floats, Rows
from ..damage.sampler import DamageOptions
from ..errors import InputError
from ..fields import Field
from ..hydraulics.constants import LPS_PER_M3S
from ..hydraulics.options import HydraulicOptions, SolverKind
from ..network.model import Network
from ..progress import QUIET, Progress
from .monte_carlo import Estimate, Sampling, in_batches
from .study import Study, warn_of_unsolved

_FAILED_SHARE = Field("failed_share", float, "Share of runs in which a tank or pump fails (0-1)")
_JUNCTION_FIELDS = (
    Field("p_served", float, "Chance of keeping the required pressure (0-1)"),
    Field("delivered_share", float, "Share of demand delivered (0-1)"),
    Field("pressure_m", float, "Mean pressure after the earthquake (m)"),
    Field("intact_pressure_m", float, "Pressure without damage (m)"),
    Field("required_lps", float, "Demand at the hour of the earthquake (L/s)"),
)
SERVICEABILITY_NODE_FIELDS = (*_JUNCTION_FIELDS, _FAILED_SHARE)
SERVICEABILITY_LINK_FIELDS = (
    Field("damaged_share", float, "Share of runs with a leak or break (0-1)"),
    Field("broken_share", float, "Share of runs with a break (0-1)"),
    Field("dry_share", float, "Share of runs with no pressure at either end (0-1)"),
    _FAILED_SHARE,
)

_VACUUM_M = -10.0  # no real pipe sustains a lower pressure
_FLOWING_M3S = 1e-5
_DRY_M = 0.01
_VACUUM_WARNING_SHARE = 0.01


@dataclass(frozen=True)
class Serviceability:
    """The result. `nodes` and `links` hold the new fields, in the order of the input's rows."""

    nodes: pd.DataFrame
    links: pd.DataFrame
    ssi: Estimate
    delivered: Estimate
    ssi_intact: float
    ssi_by_run: Floats
    runs: int
    unsolved: int
    repairs_mean: float
    breaks_mean: float
    negative_pressure_share: float  # of runs in which water passes a junction below -10 m
    hour: float
    solver: SolverKind
    failures_mean: float = 0.0  # of tanks and pumps


@dataclass(frozen=True)
class _Batch:
    ssi: Floats
    delivered: Floats
    sums: dict[str, Any]  # over the batch's runs


def serviceability(
    network: Network,
    hydraulics: HydraulicOptions = HydraulicOptions(),
    sampling: Sampling = Sampling(),
    *,
    damage: DamageOptions = DamageOptions(),
    sites_km: Floats | None = None,
    target_ci95: float | None = None,
    progress: Progress = QUIET,
) -> Serviceability:
    """Simulate the earthquake `sampling.runs` times, or until SSI is known to `target_ci95`.

    The links need the fields of `pipe_damage`. `sites_km` places them for the correlation of
    shaking; without it their coordinates are taken for metres.
    """
    if target_ci95 is not None and not target_ci95 > 0:
        raise InputError(f"The target precision must be above 0, not {target_ci95:g}.")
    study = Study(network, hydraulics, sampling, sites_km, progress.part(0.0, 0.05), damage)
    ssi, delivered = np.empty(sampling.runs), np.empty(sampling.runs)
    sums: dict[str, Any] = defaultdict(int)
    # An outcome not yet seen in n runs may still have a chance of 3 / n, and move SSI by as much.
    runs, next_check = 0, 3 / target_ci95 if target_ci95 else math.inf
    for batch in in_batches(
        lambda numbers: _simulate(study, numbers),
        sampling.runs,
        study.solver.batch_size,
        sampling.workers,
        progress.part(0.05, 1.0),
    ):
        start, runs = runs, runs + len(batch.ssi)
        ssi[start:runs], delivered[start:runs] = batch.ssi, batch.delivered
        for name, total in batch.sums.items():
            sums[name] += total
        if target_ci95 and runs >= next_check:
            if Estimate.of(ssi[:runs]).ci95 <= target_ci95:
                break
            next_check = 1.02 * runs

    result = _summarise(study, ssi[:runs], delivered[:runs], sums)
    _warn(result, target_ci95, progress)
    return result


def one_in_ten(ssi_by_run: Floats) -> float:
    """The SSI that a tenth of the runs are at or below."""
    return float(np.quantile(ssi_by_run, 0.1, method="inverted_cdf"))


def _simulate(study: Study, runs: Rows) -> _Batch:
    states, nodes, links = study.sampler.sample(runs), study.snapshot.nodes, study.snapshot.links
    service = study.service(states)
    link_count = len(links.kind)
    is_out = np.zeros((len(runs), link_count + len(nodes.head_m)), np.bool_)
    is_out[:, states.facility] = states.is_out
    holds_water = ~nodes.is_empty & ~is_out[:, link_count:]
    is_wet = np.where(nodes.is_junction, service.pressure_m > _DRY_M, holds_water)
    is_vacuum = nodes.is_junction & (service.pressure_m < _VACUUM_M)
    is_sucked = is_vacuum[:, links.from_node] & (service.flow_m3s > _FLOWING_M3S)
    is_sucked |= is_vacuum[:, links.to_node] & (service.flow_m3s < -_FLOWING_M3S)
    damaged = states.state * link_count + states.link  # each link once a run, however many repairs
    sums = {
        "p_served": service.is_served.sum(axis=0),
        "delivered_share": service.delivered_share.sum(axis=0),
        "pressure_m": np.fmax(service.pressure_m, 0.0).sum(axis=0),
        "damaged_share": np.bincount(np.unique(damaged) % link_count, minlength=link_count),
        "broken_share": np.bincount(
            np.unique(damaged[states.is_break]) % link_count, minlength=link_count
        ),
        "dry_share": (~(is_wet[:, links.from_node] | is_wet[:, links.to_node])).sum(axis=0),
        "failures": is_out.sum(axis=0),
        "repairs": len(states.link),
        "breaks": states.is_break.sum(),
        "vacuums": is_sucked.any(axis=1).sum(),
        "unsolved": (~service.is_solved).sum(),
    }
    return _Batch(service.ssi, service.delivered, sums)


def _summarise(
    study: Study, ssi: Floats, delivered: Floats, sums: dict[str, Any]
) -> Serviceability:
    mean = {name: total / len(ssi) for name, total in sums.items()}
    mean["delivered_share"][study.required_m3s == 0] = np.nan
    mean["intact_pressure_m"] = np.nan_to_num(study.intact.pressure_m[0])
    mean["required_lps"] = study.required_m3s * LPS_PER_M3S
    is_junction = study.snapshot.nodes.is_junction
    at_junctions = {f.name: np.where(is_junction, mean[f.name], np.nan) for f in _JUNCTION_FIELDS}
    nodes, links = study.network.nodes, study.network.links
    is_facility = np.concatenate((links["type"] == "pump", nodes["type"] == "tank"))
    failures = np.where(is_facility, mean["failures"], np.nan)
    mean["failed_share"], of_tanks = np.split(failures, [len(links)])
    return Serviceability(
        nodes=study.node_table(at_junctions | {"failed_share": of_tanks}),
        links=study.link_table({f.name: mean[f.name] for f in SERVICEABILITY_LINK_FIELDS}),
        ssi=Estimate.of(ssi),
        delivered=Estimate.of(delivered),
        ssi_intact=float(study.intact.ssi[0]),
        ssi_by_run=ssi,
        runs=len(ssi),
        unsolved=int(sums["unsolved"]),
        repairs_mean=float(mean["repairs"]),
        breaks_mean=float(mean["breaks"]),
        failures_mean=float(mean["failures"].sum()),
        negative_pressure_share=float(mean["vacuums"]),
        hour=study.snapshot.hour,
        solver=study.solver_kind,
    )


def _warn(result: Serviceability, target_ci95: float | None, progress: Progress) -> None:
    warn_of_unsolved(result.unsolved, progress)
    if result.negative_pressure_share >= _VACUUM_WARNING_SHARE:
        progress.warn(
            f"In {result.negative_pressure_share:.0%} of runs, water is sucked past a junction "
            f"below {_VACUUM_M:g} m of pressure, which no real pipe allows. To see how much that "
            "matters, run again with the option that shuts off junctions at negative pressure."
        )
    if target_ci95 and result.ssi.ci95 > target_ci95:
        progress.warn(
            f"After {result.runs:,} runs SSI is known to ±{result.ssi.ci95:.2g}, short of the "
            f"target of ±{target_ci95:g}. Allow more runs."
        )
