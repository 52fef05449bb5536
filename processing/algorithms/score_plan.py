"""What a plan of the user's own is worth."""

from typing import Any

from ...engine.planning.rehabilitation import DEFAULT_SCORING_RUNS, score_plan
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups import planning
from ..groups.damage import damage_parameters, read_damage_options
from ..groups.hydraulics import hydraulic_parameters, read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, sampling_parameters
from ..step import Step
from ..translation import tr


class ScorePlan(Algorithm):
    ID = "scoreplan"
    GROUP = Group.PLANNING

    def displayName(self) -> str:
        return tr("Score a replacement plan")

    def tags(self) -> list[str]:
        return tr("earthquake,rehabilitation,renewal,capital programme,compare,export").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Finds what replacing the pipes that you have marked would gain in an earthquake, "
                "beside two rules of thumb at the same cost. Use it on your capital programme, on "
                "a plan that you have edited, or to try a plan against another earthquake."
            ),
            tr(
                "With the same seed and runs it meets the earthquakes that 'Plan pipe replacement' "
                "scores on, so the two compare directly. It can also export the plan as a model."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(damaged=True),
            parameters.field(
                "PLAN_FIELD",
                tr("Field that marks the pipes to replace"),
                tr("With 1 or yes. If empty, it is the field rehab."),
                "LINKS",
            ),
            parameters.field(
                "ORDER_FIELD",
                tr("Field with the order of work"),
                tr(
                    "A rank or a year. If empty, those with most repairs for their cost come first."
                ),
                "LINKS",
            ),
            *planning.cost_parameters(),
            *planning.objective_parameters(),
            *damage_parameters(),
            *hydraulic_parameters(),
            *sampling_parameters(
                tr("Earthquakes to score the plan on"),
                tr("More runs give more precise figures for before and after."),
                DEFAULT_SCORING_RUNS,
            ),
            *planning.plan_outputs(),
        )
        self.add_numbers(**planning.plan_numbers())

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        options = planning.read_plan_options(inputs)
        layers = read_network(inputs, damaged=True)
        link_sites_km, node_sites_km = planning.sites_km(layers, options)
        plan = step.compute(
            score_plan,
            layers.network,
            inputs.text("PLAN_FIELD") or "rehab",
            read_hydraulics(inputs),
            read_sampling(inputs),
            order_field=inputs.text("ORDER_FIELD"),
            cost_factor=inputs.number("COST_FACTOR"),
            options=options,
            damage=read_damage_options(inputs),
            sites_km=link_sites_km,
            node_sites_km=node_sites_km,
            progress=progress,
        )
        return planning.deliver_plan(step, layers, plan, options)
