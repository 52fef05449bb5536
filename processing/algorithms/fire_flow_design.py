"""The cheapest ways to give hydrants their flow without spoiling the water."""

from typing import Any

from ... import compat
from ...engine.planning.design.changes import CHANGE_FIELDS
from ...engine.planning.design.fire_flow_design import (
    FRONT_FIELDS,
    DesignOptions,
    fire_flow_design,
)
from ...ui.design_report import design_report
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups import design_options, hydrants
from ..groups.designs import deliver_design, design_outputs
from ..groups.hydraulics import read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.property import property_parameters, read_property
from ..layers.cells import marks
from ..layers.writing import new_table
from ..step import Step
from ..translation import tr


class FireFlowDesign(Algorithm):
    ID = "fireflowdesign"
    GROUP = Group.PLANNING

    def displayName(self) -> str:
        return tr("Design for fire flow")

    def tags(self) -> list[str]:
        return tr("fire,flow,hydrant,design,enlarge,chlorine,booster,age,pareto,nses").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Chooses mains to enlarge, so that weak hydrants give their flow. Wider mains hold "
                "water longer, so it weighs fire flow against water quality and cost, and may add "
                "chlorine boosters (Kanta, 2009). It takes some minutes."
            ),
            tr(
                "The result is a front of designs, none of which is beaten on all three. The "
                "layers show the cheapest that gives most flow. For another, use 'Apply a "
                "fire-flow design'."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            *hydrants.hydrant_parameters(tr("Without a layer, junctions on the mains stand in.")),
            *hydrants.choice_parameters(
                DesignOptions.hydrant_count, tr("Those that lack the most of their flow.")
            ),
            *design_options.catalogue_parameters(),
            *design_options.quality_parameters(),
            *property_parameters(tr("Each hydrant then counts by the property around it.")),
            *hydrants.planning_parameters(DesignOptions.radius_m),
            *hydrants.flow_test_parameters(),
            *design_options.effort_parameters(),
            parameters.layer_output(
                "OUTPUT_FRONT",
                tr("Pareto front"),
                tr("A row for each design, with its cost, fire flow and water quality."),
                compat.TABLE_SOURCE,
            ),
            parameters.layer_output(
                "OUTPUT_CHANGES",
                tr("Changes of every design"),
                tr("A row for each pipe or booster. 'Apply a fire-flow design' reads it."),
                compat.TABLE_SOURCE,
            ),
            *design_outputs(),
            parameters.report_output(),
        )
        self.add_numbers(
            DESIGN=tr("Number of the design in the layers"),
            COST=tr("Its cost"),
            DEFICIT_BEFORE=tr("Share of the fire flow that is lacking today"),
            DEFICIT_AFTER=tr("The same with that design"),
            HYPERVOLUME=tr("Hypervolume of the last generation"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layers = read_network(inputs)
        given, field = hydrants.read_hydrants(inputs, layers), inputs.text("MONITOR_FIELD")
        chosen = hydrants.read_chosen(inputs, given)
        monitors = list(layers.network.nodes["id"][marks(layers.nodes, field)]) if field else []
        if field and not monitors:
            progress.warn(tr("No node is marked in '{}', so all customers count.").format(field))
        result = step.compute(
            fire_flow_design,
            given.network_m,
            given.likely(chosen),
            read_hydraulics(inputs),
            design_options.read_design_options(inputs),
            chosen=chosen,
            buildings=read_property(inputs, given.plane),
            monitors=monitors,
            progress=progress,
        )
        step.outputs.layer("OUTPUT_FRONT", new_table(result.front, FRONT_FIELDS))
        step.outputs.layer("OUTPUT_CHANGES", new_table(result.changes, CHANGE_FIELDS))
        deliver_design(step, layers, result.changes[result.changes["design"] == result.suggested])
        step.report(lambda about: design_report(result, about))
        today, best = result.front.iloc[0], result.front.iloc[result.suggested]
        return {
            "DESIGN": result.suggested,
            "COST": float(best["cost"]),
            "DEFICIT_BEFORE": float(today["fire_deficit"]),
            "DEFICIT_AFTER": float(best["fire_deficit"]),
            "HYPERVOLUME": result.hypervolumes[-1],
        }
