"""Which pipes to replace."""

from dataclasses import replace
from typing import Any

from ...engine.analysis.monte_carlo import MAX_RUNS
from ...engine.planning.options import METHODS
from ...engine.planning.rehabilitation import (
    DEFAULT_LENGTH_PERCENT,
    rehabilitation,
)
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups import planning
from ..groups.damage import damage_parameters, read_damage_options
from ..groups.hydraulics import hydraulic_parameters, read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, sampling_parameters
from ..parameters import Parameter, advanced, field
from ..step import Step
from ..translation import tr


class Rehabilitation(Algorithm):
    ID = "rehabilitation"
    GROUP = Group.PLANNING

    def displayName(self) -> str:
        return tr("Plan pipe replacement")

    def tags(self) -> list[str]:
        return tr("earthquake,rehabilitation,replace,renewal,retrofit,budget,priority").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Chooses the pipes to replace with earthquake-resistant ones that keep the most "
                "demand in service for the money, and puts them in an order of work. Run "
                "'Estimate pipe damage' first."
            ),
            tr(
                "Give a budget, a share of the network's length, or both. With neither, {:g} % of "
                "the length may be replaced. Costs are in 2017 US dollars (Pudasaini, 2019) until "
                "you give your own."
            ).format(DEFAULT_LENGTH_PERCENT),
            tr(
                "The plan is scored on other earthquakes than those it was chosen on, so its gain "
                "is not flattered, and is set beside two rules of thumb. It is a good plan, not "
                "provably the best."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(damaged=True),
            *_limit_parameters(),
            *planning.cost_parameters(),
            *_constraint_parameters(),
            *planning.objective_parameters(),
            *damage_parameters(),
            *hydraulic_parameters(),
            *sampling_parameters(
                tr("Earthquakes to choose the plan on"),
                tr("More give a better plan, and take longer. If empty, it suits the network."),
                None,
            ),
            *map(advanced, _search_parameters()),
            *planning.plan_outputs(),
        )
        self.add_numbers(**planning.plan_numbers())

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        options = replace(
            planning.read_plan_options(inputs),
            method=inputs.choice("METHOD", METHODS),
            screening=inputs.choice("GAINS", (None, True, False)),
            must_field=inputs.text("MUST_FIELD"),
            never_field=inputs.text("NEVER_FIELD"),
            project_field=inputs.text("PROJECT_FIELD"),
        )
        layers = read_network(inputs, damaged=True)
        link_sites_km, node_sites_km = planning.sites_km(layers, options)
        plan = step.compute(
            rehabilitation,
            layers.network,
            read_hydraulics(inputs),
            read_sampling(inputs),
            auto_runs=inputs.given("RUNS") is None,
            budget=inputs.optional_number("BUDGET"),
            length_percent=inputs.optional_number("LENGTH_PERCENT"),
            cost_factor=inputs.number("COST_FACTOR"),
            scoring_runs=inputs.whole_number("SCORING_RUNS") or None,
            options=options,
            damage=read_damage_options(inputs),
            sites_km=link_sites_km,
            node_sites_km=node_sites_km,
            progress=progress,
        )
        return planning.deliver_plan(step, layers, plan, options)


def _limit_parameters() -> list[Parameter]:
    budget = parameters.number(
        "BUDGET",
        tr("Budget"),
        tr("The most that the plan may cost, over all its years, in the currency of the costs."),
        default=None,
        limits=(0, 1e14),
    )
    length = parameters.number(
        "LENGTH_PERCENT",
        tr("Length that may be replaced (% of all pipes)"),
        tr("With a budget as well, the plan keeps within both."),
        default=None,
        limits=(0, 100),
    )
    return [budget, length]


def _constraint_parameters() -> list[Parameter]:
    must = field(
        "MUST_FIELD",
        tr("Field that marks pipes that must be replaced"),
        tr("With 1 or yes. They come first, and count towards the limit."),
        "LINKS",
    )
    never = field(
        "NEVER_FIELD",
        tr("Field that marks pipes that must not be replaced"),
        tr("With 1 or yes: those newly laid, say, or under a road that cannot be dug."),
        "LINKS",
    )
    project = field(
        "PROJECT_FIELD",
        tr("Field that groups pipes into projects"),
        tr("Such as the street. Pipes with the same value are replaced together or not at all."),
        "LINKS",
    )
    return [must, never, project]


def _search_parameters() -> list[Parameter]:
    method = parameters.choice(
        "METHOD",
        tr("Method"),
        tr("The first gives the best plans, and soonest. The others are there to compare it with."),
        [
            tr("Best value first, then exchanges"),
            tr("Genetic algorithm"),
            tr("Simulated annealing"),
            tr("Simulated annealing, with the published settings"),
            tr("Longest pipes first"),
            tr("Pipes most likely to be damaged first"),
        ],
    )
    gains = parameters.choice(
        "GAINS",
        tr("How the first method finds what each pipe gains"),
        tr("Screening suits all but small networks. There, solving again also tries exchanges."),
        [tr("By the network's size"), tr("By screening"), tr("By solving again for each repair")],
    )
    scoring = parameters.number(
        "SCORING_RUNS",
        tr("Earthquakes to score the plan on"),
        tr("More give more precise figures. If empty, 5,000, or fewer on a large network."),
        default=None,
        limits=(1, MAX_RUNS),
        decimals=0,
    )
    return [method, gains, scoring]
