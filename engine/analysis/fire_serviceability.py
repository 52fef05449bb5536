"""Supply to fires and to customers in the days after an earthquake: Li et al. (2019)."""

from ..array_types import Floats, Rows
from ..damage.sampler import DamageOptions
from ..fire.outbreaks import FireOptions
from ..hydraulics.options import HydraulicOptions, SolverKind
from ..network.model import Network
from ..progress import QUIET, Progress
from .fire_results import FireServiceability, summarised
from .fire_study import Case, Changes, FireStudy, fire_sites_km
from .monte_carlo import Sampling, in_batches
from .study import Study, warn_of_unsolved
from .tally import Tally

DEFAULT_FIRE_RUNS = 500

_RUNS_PER_BATCH = 4
_GAINS = ("delivered", "first_supply")


def fire_serviceability(
    network: Network,
    hydraulics: HydraulicOptions = HydraulicOptions(),
    sampling: Sampling = Sampling(runs=DEFAULT_FIRE_RUNS),
    *,
    fires: FireOptions = FireOptions(),
    damage: DamageOptions = DamageOptions(),
    changes: Changes = Changes(),
    demand_beside_damage: float = 1.0,
    compare_cases: bool = True,
    sites_km: Floats | None = None,
    node_sites_km: Floats | None = None,
    progress: Progress = QUIET,
) -> FireServiceability:
    """The links need the fields of `pipe_damage`, and the nodes those of `fire_risk`.

    The two sets of sites place them in one frame; without them, coordinates are taken for metres.
    """
    if hydraulics.remove_negative_pressure:
        progress.warn("Junctions at negative pressure are not shut off in a run through time.")
    study = Study(network, hydraulics, sampling, sites_km, progress.part(0.0, 0.03), damage)
    at_km = fire_sites_km(study, node_sites_km)
    fire_study = progress.abandonable(
        lambda: FireStudy(study, fires, sampling, at_km, changes, demand_beside_damage, progress)
    )
    cases = [Case.BOTH]
    cases += [Case.DAMAGE_ONLY, Case.FIRE_ONLY, Case.NEITHER] if compare_cases else []
    cases += [Case.UNCHANGED] if len(changes.replaced) or changes.cisterns_m3 else []

    def simulate(runs: Rows) -> Tally:
        tally = Tally()
        for number in runs.tolist():
            progress.check()
            outcomes = fire_study.run(number, cases)
            both = outcomes[Case.BOTH]
            both["unsolved"] = any(each["unsolved"] for each in outcomes.values())
            for name in _GAINS:
                both[f"{name}_gain"] = both[name] - outcomes.get(Case.UNCHANGED, both)[name]
            tally.add({(c, name): v for c, each in outcomes.items() for name, v in each.items()})
        return tally

    tally = Tally()
    size = 1 if fire_study.solver_kind is SolverKind.EPANET else _RUNS_PER_BATCH
    for part in in_batches(simulate, sampling.runs, size, sampling.workers, progress.part(0.03, 1)):
        tally.merge(part)
    result = summarised(fire_study, tally, cases)
    warn_of_unsolved(result.unsolved, progress)
    _warn_of_untried(fire_study, tally, progress)
    return result


def _warn_of_untried(fire_study: FireStudy, tally: Tally, progress: Progress) -> None:
    is_untried = (tally.sums[Case.BOTH, "tried"] == 0) & (tally.sums[Case.BOTH, "p_fire"] > 0)
    if is_untried.any():
        progress.warn(
            f"The runs were too few to try a fire at {is_untried.sum():,} junctions, whose chance "
            "of a fire that cannot be fed is left empty. Use more runs."
        )
    if len(fire_study.outbreaks.rows) == 0:
        progress.warn("No fire can start: fires_expected is 0 at every node.")
