"""Buildings, wind, fire engines and the water network in one simulation."""

from typing import Any

from ... import compat
from ...engine.analysis.monte_carlo import MAX_RUNS
from ...engine.analysis.urban_fire import results
from ...engine.analysis.urban_fire.risk import MOST_SIZED_RUNS, urban_fire_risk
from ...ui.styles import Style
from ...ui.urban_fire_report import urban_fire_report
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups import urban_fires
from ..groups.alternatives import alternative_parameters, read_alternatives
from ..groups.hydrants import flow_test_parameters, hydrant_parameters, read_hydrants
from ..groups.hydraulics import read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, running_parameters, runs_parameter
from ..groups.town import read_town, read_town_options, town_parameters
from ..layers.burning import extended_buildings, spread_features
from ..layers.writing import new_table
from ..parameters import Parameter, advanced
from ..step import Step
from ..translation import tr


class UrbanFireRisk(Algorithm):
    ID = "urbanfirerisk"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Simulate urban fire risk")

    def tags(self) -> list[str]:
        return tr("fire,spread,conflagration,buildings,wind,engines,hydrant,loss,risk").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Lights thousands of fires, and lets each spread from building to building with "
                "the wind while engines fight it with what the hydrants give. It finds the people "
                "displaced and the property lost, for the town and for each building."
            ),
            tr(
                "The method is Kanta's (2009), with Hamada's equations for spread. It is not "
                "calibrated on real fires, so trust comparisons more than totals. Enter your own "
                "fire service's times: the result depends on them strongly."
            ),
            tr("Give larger pipes or a replacement plan to see how much risk they remove."),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        output = parameters.layer_output
        polygons, table = compat.POLYGON_SOURCE, compat.TABLE_SOURCE
        hydrants = hydrant_parameters(tr("Without a layer, junctions on the mains stand in."))
        self.add(
            *network_parameters(),
            *town_parameters(),
            # Here the flow that is needed comes from the buildings.
            *(each for each in hydrants if not each.name().startswith("REQUIRED_FLOW")),
            *urban_fires.hazard_parameters(),
            *urban_fires.wind_parameters(),
            *urban_fires.response_parameters(),
            *alternative_parameters(),
            *flow_test_parameters(),
            *_run_parameters(),
            output(
                "OUTPUT_BUILDINGS",
                tr("Fire risk of buildings"),
                tr("The buildings, with each one's chance of burning and expected loss."),
                polygons,
            ),
            output(
                "OUTPUT_SPREAD",
                tr("Spread of fire"),
                tr("One scenario through time. Play it with the Temporal Controller panel."),
                polygons,
            ),
            output(
                "OUTPUT_SCENARIOS",
                tr("Fire scenarios"),
                tr("A row for each scenario, with its probability, losses and risk."),
                table,
            ),
            output(
                "OUTPUT_SCORES",
                tr("Fire risk removed"),
                tr("A row for each design or plan. Made only if one is given."),
                table,
            ),
            parameters.report_output(),
        )
        interval = tr("Half-width of its 95 % confidence interval")
        self.add_numbers(
            EVENTS_PER_YEAR=tr("Fires, or earthquakes, in a year"),
            DISPLACED_PER_EVENT=tr("People displaced by one"),
            LOSS_PER_EVENT=tr("Property lost in one"),
            DISPLACED_PER_YEAR=tr("People displaced in a year"),
            DISPLACED_PER_YEAR_CI95=interval,
            LOSS_PER_YEAR=tr("Property lost in a year"),
            LOSS_PER_YEAR_CI95=interval,
            DISPLACED_BY_YEARS=tr("People displaced in a year, from simulating whole years"),
            DISPLACED_BY_YEARS_CI95=interval,
            LOSS_REMOVED=tr("Yearly loss removed by the design or plan that removes most"),
            LOSS_REMOVED_CI95=interval,
            SCENARIOS=tr("Scenarios simulated"),
            UNSOLVED=tr("Runs that could not be solved"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress, outputs = step.inputs, step.progress, step.outputs
        layers, buildings = read_network(inputs), inputs.layer("BUILDINGS")
        hydrants = read_hydrants(inputs, layers)
        if hydrants.layer is None:
            progress.warn(tr("No hydrants are given, so junctions on the mains stand in."))
        result = step.compute(
            urban_fire_risk,
            hydrants.network_m,
            read_town(inputs, buildings, hydrants.plane),
            hydrants.likely([]),
            read_hydraulics(inputs),
            read_sampling(inputs, MOST_SIZED_RUNS),
            is_sized=inputs.given("RUNS") is None,
            error_people=inputs.optional_number("ERROR_PEOPLE"),
            hazard=urban_fires.read_hazard(inputs, layers),
            wind=urban_fires.read_wind(inputs),
            response=urban_fires.read_response(inputs),
            town_options=read_town_options(inputs),
            alternatives=read_alternatives(inputs),
            shown=inputs.optional_whole_number("SCENARIO"),
            progress=progress,
        )
        risks = extended_buildings(buildings, result.buildings)
        style = Style.BURN_IN_EARTHQUAKE if result.is_earthquake else Style.BURN_CHANCE
        outputs.layer("OUTPUT_BUILDINGS", risks, style)
        spread = spread_features(buildings, result.spread, result.shown)
        outputs.layer("OUTPUT_SPREAD", spread, Style.FIRE_SPREAD)
        outputs.layer("OUTPUT_SCENARIOS", new_table(result.scenarios, results.SCENARIO_FIELDS))
        if result.scores:
            scores = results.score_table(result.scores)
            outputs.layer("OUTPUT_SCORES", new_table(scores, results.SCORE_FIELDS))
        step.report(lambda about: urban_fire_report(result, about))
        numbers = _numbers(result)
        progress.info(
            tr(
                "In an average year, fire displaces {DISPLACED_PER_YEAR:,.1f} people and destroys "
                "property worth {LOSS_PER_YEAR:,.0f}."
            ).format(**numbers)
        )
        return numbers


def _run_parameters() -> list[Parameter]:
    runs = runs_parameter(
        tr("Scenarios to simulate (empty for as many as are needed)"),
        tr("If empty, they go on until the error is small enough, or to {:,}.").format(
            MOST_SIZED_RUNS
        ),
        None,
    )
    error = parameters.number(
        "ERROR_PEOPLE",
        tr("Error allowed in the people displaced by one event"),
        tr("At 95 % confidence. If empty, 5 % of the mean, for property too."),
        default=None,
        limits=(0.01, 1e9),
    )
    shown = parameters.number(
        "SCENARIO",
        tr("Scenario to follow through time (empty for the riskiest)"),
        tr("Its number in the report or the table of scenarios, from a run with the same seed."),
        default=None,
        limits=(1, MAX_RUNS),
        decimals=0,
    )
    return [runs, advanced(error), shown, *running_parameters()]


def _numbers(result: results.UrbanFireRisk) -> dict[str, float]:
    estimates = {
        "DISPLACED_PER_YEAR": result.yearly.people,
        "LOSS_PER_YEAR": result.yearly.loss,
        "DISPLACED_BY_YEARS": result.by_years.people,
    }
    if result.scores:
        removed = (score.removed.loss for score in result.scores)
        estimates["LOSS_REMOVED"] = max(removed, key=lambda each: each.mean)
    return {
        "EVENTS_PER_YEAR": result.events_per_year,
        "DISPLACED_PER_EVENT": result.per_event.people.mean,
        "LOSS_PER_EVENT": result.per_event.loss.mean,
        **{name: each.mean for name, each in estimates.items()},
        **{f"{name}_CI95": each.ci95 for name, each in estimates.items()},
        "SCENARIOS": len(result.scenarios),
        "UNSOLVED": result.unsolved,
    }
