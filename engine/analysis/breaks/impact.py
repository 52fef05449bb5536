"""Ranks every pipe by what its break would do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...hydraulics.options import HydraulicOptions, SolverKind
from ...network.model import Network
from ...progress import QUIET, Progress
from .fields import BREAK_IMPACT_FIELDS
from .likelihood import everyday_probability
from .metrics import measure
from .options import BreakOptions
from .ranking import EQUAL_WEIGHTS, check_weights, ranked, with_risk
from .segments import Segments
from .study import BreakStudy


@dataclass(frozen=True)
class BreakImpact:
    """`links` has `BREAK_IMPACT_FIELDS` in the network's order, empty for pumps and valves."""

    links: pd.DataFrame
    hour: float
    duration_hours: float
    closed_pipes: int  # which lose no water
    unsolved: int
    solver: SolverKind


def break_impact(
    network: Network,
    hydraulics: HydraulicOptions = HydraulicOptions(),
    options: BreakOptions = BreakOptions(),
    *,
    weights: Sequence[float] = EQUAL_WEIGHTS,
    probability: Floats | None = None,
    valves: pd.DataFrame | None = None,
    progress: Progress = QUIET,
) -> BreakImpact:
    """Break each pipe in turn.

    `weights` follow the order of the metrics. `probability` is each link's chance of a break, by
    default in an ordinary year. `valves` has the columns `id`, `link` and `node`.
    """
    check_weights(weights)
    study = BreakStudy(network, hydraulics, options, progress.part(0.0, 0.05))
    if probability is None:
        probability = everyday_probability(network.links, progress=progress)
    pipes, solved_at = np.flatnonzero(study.is_pipe), 1.0 if valves is None else 0.9
    segments = None if valves is None else Segments(study, valves)

    table = ranked(measure(study, pipes, progress.part(0.05, solved_at)), weights)
    table = with_risk(table, pd.Series(np.asarray(probability)[study.link_order][pipes], pipes))
    if segments is not None:
        table = table.join(segments.table(pipes, progress.part(solved_at, 1.0)))
    unsolved = int(table["outflow_m3"].isna().sum())
    table = table.reindex(
        index=range(len(network.links)), columns=[field.name for field in BREAK_IMPACT_FIELDS]
    )
    for name in (field.name for field in BREAK_IMPACT_FIELDS if field.kind is str):
        table[name] = table[name].astype(object).where(table[name].notna(), "")
    return BreakImpact(
        study.link_table(table),
        study.snapshot.hour,
        options.duration_hours,
        int(study.snapshot.links.is_closed[pipes].sum()),
        unsolved,
        study.first.solver_kind,
    )
