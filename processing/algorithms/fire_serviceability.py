"""Whether the damaged network can feed the fires, and what customers lose meanwhile."""

from dataclasses import replace
from datetime import datetime
from typing import Any

import pandas as pd
from qgis.core import QgsProcessingParameterDateTime

from ... import compat
from ...engine.analysis.fire_results import HOURLY_FIELDS, FireServiceability
from ...engine.analysis.fire_serviceability import DEFAULT_FIRE_RUNS, fire_serviceability
from ...ui.fire_report import fire_serviceability_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.changes import change_parameters, read_changes
from ..groups.damage import damage_parameters, known_damage_parameter, read_damage_options
from ..groups.fires import fire_parameters, read_fire_options
from ..groups.hydraulics import hydraulic_parameters, read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.population import population_parameter, with_population
from ..groups.sampling import read_sampling, sampling_parameters
from ..layers import hourly
from ..layers.writing import new_table
from ..parameters import Parameter, advanced
from ..step import Step
from ..translation import tr

_DEFAULT_START = datetime(2000, 1, 1)


class FireFollowingEarthquake(Algorithm):
    ID = "fireserviceability"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Simulate supply to fires")

    def tags(self) -> list[str]:
        return tr("earthquake,fire,firefighting,72 hours,extended period,cistern,tank").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Follows the damaged network for three days, as fires break out, tanks drain "
                "through the leaks and pumps answer their controls. It finds whether the fires get "
                "their water, where they do not, and what customers lose (Li and others, 2019)."
            ),
            tr(
                "Give the nodes from 'Estimate fire risk' and the links from 'Estimate pipe "
                "damage', both for the same earthquake. No valve is shut and nothing is repaired."
            ),
            tr(
                "To try an improvement, give a replacement plan or draw new cisterns. The results "
                "are then with them, and the report shows what they gain."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        output = parameters.layer_output
        self.add(
            *network_parameters(damaged=True, with_fires=True),
            *fire_parameters(),
            *change_parameters(),
            known_damage_parameter(),
            *damage_parameters(),
            *_study_parameters(),
            *hydraulic_parameters(can_remove=False),
            *sampling_parameters(
                tr("Earthquakes to simulate"),
                tr("Each is followed hour by hour, so it takes far longer than a single instant."),
                DEFAULT_FIRE_RUNS,
            ),
            output(
                "OUTPUT_NODES",
                tr("Supply to fires"),
                tr(
                    "The nodes, with the chance that a fire there cannot be fed, and their service."
                ),
                compat.POINT_SOURCE,
            ),
            output(
                "OUTPUT_HOURLY",
                tr("Supply by hour"),
                tr("A table of the whole network's figures, with a row for each hour."),
                compat.TABLE_SOURCE,
            ),
            output(
                "OUTPUT_HOURLY_NODES",
                tr("Service by hour"),
                tr("Every junction in every hour. Play it with the Temporal Controller panel."),
                compat.POINT_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            FIRES_MEAN=tr("Fires in an earthquake, on average"),
            FIRE_SUPPLY_8H=tr("Firefighting supply in the first 8 hours (no fire counts as 1)"),
            FIRE_SUPPLY_8H_CI95=tr("Half-width of its 95 % confidence interval"),
            FIRE_WATER_8H=tr("Share of the water that fires need in those hours that they get"),
            DELIVERED=tr("Share of customers' demand delivered over the whole time"),
            DELIVERED_CI95=tr("Half-width of its 95 % confidence interval"),
            PEOPLE_WITHOUT_WATER=tr("People without water in the worst hour"),
            FIRE_SUPPLY_8H_GAIN=tr("Gain in firefighting supply from the changes"),
            DELIVERED_GAIN=tr("Gain in the share delivered from the changes"),
            UNSOLVED=tr("Runs that could not be solved"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layers, fires = read_network(inputs, damaged=True), read_fire_options(inputs)
        network, is_hourly = layers.network, inputs.given("OUTPUT_HOURLY_NODES") is not None
        if is_hourly:
            hourly.check_size(network.nodes, fires.hours)
        link_sites_km, node_sites_km = layers.sites_km()
        damage = read_damage_options(inputs, layers)
        result = step.compute(
            fire_serviceability,
            with_population(network, inputs),
            read_hydraulics(inputs),
            read_sampling(inputs),
            fires=fires,
            damage=replace(damage, li_emitters=inputs.choice("DAMAGE_MODEL", (False, True))),
            changes=read_changes(inputs, layers),
            demand_beside_damage=inputs.number("DEMAND_BESIDE_DAMAGE") / 100,
            compare_cases=not inputs.switch("SKIP_CASES"),
            sites_km=link_sites_km,
            node_sites_km=node_sites_km,
            progress=progress,
        )
        nodes = layers.nodes_with(result.nodes)
        step.outputs.layer("OUTPUT_NODES", nodes, Style.UNFED_FIRES)
        step.outputs.layer("OUTPUT_HOURLY", new_table(result.hourly, HOURLY_FIELDS))
        if is_hourly:
            start = inputs.date_time("START_TIME") or _DEFAULT_START
            points = step.compute(
                hourly.hourly_nodes, network.nodes, result.nodal, start, layers.links.crs
            )
            step.outputs.layer("OUTPUT_HOURLY_NODES", points, Style.HOURLY_SERVICE)
        step.report(lambda about: fire_serviceability_report(network, result, about))
        numbers = _numbers(result)
        progress.info(
            tr(
                "In the first 8 hours fires get {FIRE_WATER_8H:.1%} of the water that they need. "
                "Over the whole time customers get {DELIVERED:.1%} of theirs."
            ).format(**numbers)
        )
        return numbers


def _study_parameters() -> list[Parameter]:
    model = parameters.choice(
        "DAMAGE_MODEL",
        tr("Leaks and breaks"),
        tr(
            "Li takes the repair rate to be of breaks alone, adds five leaks for each, and lets "
            "the water out at the pipe's nodes. Use it with Li's repair rates, to follow the paper."
        ),
        [tr("Along the pipe, as in the other tools"), tr("As in Li and others 2019")],
    )
    demand = parameters.number(
        "DEMAND_BESIDE_DAMAGE",
        tr("Demand at both ends of a damaged pipe (% of normal)"),
        tr("People beside damage may use less. Li takes 70 %."),
        default=100.0,
        limits=(0, 500),
        decimals=1,
    )
    skip = parameters.switch(
        "SKIP_CASES",
        tr("Skip the runs with damage only and with fires only"),
        tr("They show which of the two does the harm, and take about half of the time."),
    )
    start = parameters.explained(
        QgsProcessingParameterDateTime("START_TIME", tr("Date and time"), optional=True),
        tr("Only labels the layer by hour. If empty, that starts on 1 January 2000 at 0:00."),
    )
    return [population_parameter(), *map(advanced, (model, demand, skip, start))]


def _numbers(result: FireServiceability) -> dict[str, float]:
    both, people = result.cases["both"], result.hourly["people_without_water"].max()
    return {
        "FIRES_MEAN": result.fires_mean,
        "FIRE_SUPPLY_8H": both.fire_supply_8h.mean,
        "FIRE_SUPPLY_8H_CI95": both.fire_supply_8h.ci95,
        "FIRE_WATER_8H": both.fire_water_8h.mean,
        "DELIVERED": both.delivered.mean,
        "DELIVERED_CI95": both.delivered.ci95,
        "FIRE_SUPPLY_8H_GAIN": result.fire_supply_gain.mean,
        "DELIVERED_GAIN": result.delivered_gain.mean,
        "UNSOLVED": result.unsolved,
    } | ({} if pd.isna(people) else {"PEOPLE_WITHOUT_WATER": float(people)})
