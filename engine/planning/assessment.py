"""What a plan achieves, whoever chose it: stage by stage, and beside the two baselines."""

from dataclasses import dataclass, field

import pandas as pd

from ..analysis.monte_carlo import Estimate, Sampling
from ..analysis.study import warn_of_unsolved
from ..errors import name_some
from ..hydraulics.options import SolverKind
from ..progress import Progress
from .costs import is_beyond_table
from .greedy import Choices
from .items import Items
from .objectives import Objective
from .options import BASELINES, PlanOptions
from .programme import Programme
from .scoring import PlanScore, score_plans
from .search import baseline


@dataclass(frozen=True)
class Rehabilitation:
    """The plan, with its scores on earthquakes that played no part in choosing it.

    `scores` sets it, as plan, beside none, longest and likeliest. A gain is for the better,
    even in an objective that is better lower.
    """

    links: pd.DataFrame
    ssi_before: Estimate
    ssi_after: Estimate
    gain: Estimate  # run by run, so its interval is narrower than the two above suggest
    delivered_before: Estimate
    delivered_after: Estimate
    cost: float
    length_m: float
    unsolved: int
    planning_runs: int  # 0 for a plan that met none
    scoring_runs: int
    hour: float
    solver: SolverKind
    curve: pd.DataFrame = field(default_factory=pd.DataFrame)
    scores: dict[str, PlanScore] = field(default_factory=dict)
    is_screened: bool = False


def assessed(
    objective: Objective,
    items: Items,
    chosen: Choices,
    options: PlanOptions,
    sampling: Sampling,
    progress: Progress,
) -> Rehabilitation:
    """Score the chosen items, in their order, on the first `sampling.runs` earthquakes."""
    study, programme = objective.study, Programme(items, chosen, options.annual_budget)
    others = [items.plan_of(baseline(name, objective, items)) for name in BASELINES]
    scores, unsolved = score_plans(
        objective, items, [*programme.plans(), *others], sampling, progress
    )
    stages = scores[: -len(others)]
    baselines = dict(zip(BASELINES, scores[len(stages) :], strict=True))
    before, after = stages[0], stages[-1]
    columns = programme.link_columns(stages, study.sampler.expected_repairs)

    warn_of_unsolved(unsolved, progress)
    if chosen and after.objective_gain.mean <= after.objective_gain.ci95:
        progress.warn(
            "The plan's gain is within sampling error. Use more runs before relying on it."
        )
    links = study.network.links
    is_scaled = items.is_priced_by_table & is_beyond_table(links, options.cost_table)
    oversize = is_scaled & (columns["rehab"] > 0)
    if oversize.any():
        progress.warn(
            f"Pipes {name_some(links['id'][oversize])} are larger than the largest priced size. "
            "Their cost is scaled by diameter."
        )
    return Rehabilitation(
        links=study.link_table(columns),
        ssi_before=before.ssi,
        ssi_after=after.ssi,
        gain=after.ssi_gain,
        delivered_before=before.delivered,
        delivered_after=after.delivered,
        cost=after.cost,
        length_m=after.length_m,
        unsolved=unsolved,
        planning_runs=0,
        scoring_runs=sampling.runs,
        hour=study.snapshot.hour,
        solver=study.solver_kind,
        curve=programme.curve(stages),
        scores={"none": before, "plan": after} | baselines,
    )
