"""Which pipes to replace within a budget or a length limit (Pudasaini 2019, chapters 3 to 5)."""

from dataclasses import replace

import numpy as np

from ..analysis.fire_study import fire_sites_km
from ..analysis.monte_carlo import MAX_RUNS, Sampling
from ..analysis.study import Study
from ..array_types import Floats
from ..damage.sampler import DamageOptions
from ..errors import InputError
from ..hydraulics.options import HydraulicOptions
from ..network.model import Network
from ..network.user_fields import amounts_in, marks_in
from ..progress import QUIET, Progress
from .assessment import Rehabilitation, assessed
from .greedy import Choices
from .items import Items
from .objectives import make_objective
from .options import BASELINES, PlanOptions
from .programme import REHABILITATION_FIELDS
from .search import enough_runs, is_screened, search

__all__ = ["REHABILITATION_FIELDS", "Rehabilitation", "rehabilitation", "score_plan"]

DEFAULT_LENGTH_PERCENT = 10.0
DEFAULT_SCORING_RUNS = 5000
_FEWEST_SCORING_RUNS, _SCORING_LINK_RUNS = 1000, 15_000_000


def rehabilitation(
    network: Network,
    hydraulics: HydraulicOptions = HydraulicOptions(),
    sampling: Sampling | None = None,
    *,
    auto_runs: bool = False,
    budget: float | None = None,
    length_percent: float | None = None,
    cost_factor: float = 1.0,
    scoring_runs: int | None = None,
    options: PlanOptions = PlanOptions(),
    damage: DamageOptions = DamageOptions(),
    sites_km: Floats | None = None,
    node_sites_km: Floats | None = None,
    progress: Progress = QUIET,
) -> Rehabilitation:
    """Choose pipes to replace, on `sampling.runs` earthquakes, and score the plan on others.

    Both limits hold if both are given. With neither, a tenth of the length may be replaced.
    Without `sampling`, or with `auto_runs`, the number of runs suits the network and the method.
    So it does without `scoring_runs`.
    """
    auto_runs, sampling = auto_runs or sampling is None, sampling or Sampling()
    scoring_runs = _scoring_runs(scoring_runs, len(network.links))
    if budget is None and length_percent is None:
        length_percent = DEFAULT_LENGTH_PERCENT
    study = _study(network, hydraulics, sampling, damage, sites_km, progress.part(0.0, 0.02))
    objective = make_objective(study, options, sampling, fire_sites_km(study, node_sites_km))
    items = Items(study.network.links, options, cost_factor)
    items.limit(budget, length_percent)
    screened = is_screened(objective, options)
    if auto_runs:
        sampling = replace(sampling, runs=enough_runs(objective, options))
    middle = 0.02 if options.method in BASELINES else 0.4 if screened else 0.85
    # The scoring runs are the first, as in `serviceability`, so the two agree on SSI before.
    part = progress.part(0.02, middle)
    chosen = search(objective, items, options, scoring_runs, sampling, not damage.fixed_count, part)
    scoring = replace(sampling, runs=scoring_runs)
    plan = assessed(objective, items, chosen, options, scoring, progress.part(middle, 1.0))
    if not chosen:
        progress.warn("No pipe was chosen: none that fits the limit would improve service.")
    planning_runs = 0 if options.method in BASELINES else sampling.runs
    return replace(plan, planning_runs=planning_runs, is_screened=screened)


def score_plan(
    network: Network,
    plan_field: str,
    hydraulics: HydraulicOptions = HydraulicOptions(),
    sampling: Sampling = Sampling(runs=DEFAULT_SCORING_RUNS),
    *,
    order_field: str = "",
    cost_factor: float = 1.0,
    options: PlanOptions = PlanOptions(),
    damage: DamageOptions = DamageOptions(),
    sites_km: Floats | None = None,
    node_sites_km: Floats | None = None,
    progress: Progress = QUIET,
) -> Rehabilitation:
    """Score the pipes that are marked in a column, beside the baselines at the same cost.

    Without an order of work, those with most repairs for their cost come first.
    """
    study = _study(network, hydraulics, sampling, damage, sites_km, progress.part(0.0, 0.02))
    objective = make_objective(study, options, sampling, fire_sites_km(study, node_sites_km))
    links = study.network.links
    items = Items(
        links, replace(options, must_field="", never_field="", project_field=""), cost_factor
    )
    marked = np.flatnonzero(items.sums(marks_in(links, plan_field, "Links")))
    if len(marked) == 0:
        raise InputError(
            f"No pipe is marked in the field '{plan_field}'. Enter 1 for each to replace."
        )
    items.limit(float(items.cost[marked].sum()), None)
    merit = items.sums(study.sampler.expected_repairs) / items.price
    place = items.sums(amounts_in(links, order_field, "Link")) if order_field else 0 * merit
    order = marked[np.lexsort((-merit[marked], place[marked]))]
    chosen: Choices = dict.fromkeys(order.tolist(), np.nan)
    return assessed(objective, items, chosen, options, sampling, progress.part(0.02, 1.0))


def _study(
    network: Network,
    hydraulics: HydraulicOptions,
    sampling: Sampling,
    damage: DamageOptions,
    sites_km: Floats | None,
    progress: Progress,
) -> Study:
    if damage.known is not None or damage.li_emitters:
        raise InputError(
            "A plan is for earthquakes to come. Leave out known damage, and Li's model."
        )
    return Study(network, hydraulics, sampling, sites_km, progress, damage)


def _scoring_runs(given: int | None, link_count: int) -> int:
    if given is None:
        affordable = round(_SCORING_LINK_RUNS // max(link_count, 1), -3)
        return min(max(affordable, _FEWEST_SCORING_RUNS), DEFAULT_SCORING_RUNS)
    if not 1 <= given <= MAX_RUNS:
        raise InputError(
            f"The number of scoring runs must be at least 1 and at most {MAX_RUNS:,}, not {given}."
        )
    return given
