"""The flow that each junction or hydrant can give to a fire."""

from typing import Any

import pandas as pd

from ... import compat
from ...engine.analysis.hydrants.fire_flow import DEFAULT_FIRE_FLOW_RUNS, fire_flow
from ...ui.fire_flow_report import fire_flow_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.damage import damage_parameters, known_damage_parameter, read_damage_options
from ..groups.hydrants import (
    flow_test_parameters,
    hydrant_parameters,
    read_hydrants,
)
from ..groups.hydraulics import read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, sampling_parameters
from ..known_fields import ALL_NODE_FIELDS
from ..layers.writing import extended
from ..parameters import advanced
from ..step import Step
from ..translation import tr


class FireFlow(Algorithm):
    ID = "fireflow"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Find available fire flow")

    def tags(self) -> list[str]:
        return tr("fire,flow,hydrant,nfpa,residual,pressure,capacity,test").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Opens each hydrant in turn, and finds the flow that it gives with the required "
                "pressure left, on top of customers' demand. It is the flow in the main: losses in "
                "the hydrant itself count only if the model has them."
            ),
            tr(
                "With links from 'Estimate pipe damage', it also finds each hydrant's chance of "
                "still giving the flow needed just after the earthquake."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            *hydrant_parameters(tr("Without a layer, every junction is tested.")),
            parameters.switch(
                "KEEP_CUSTOMERS",
                tr("Keep the required pressure at every customer too"),
                tr("The flow may then be less, and limiting_node names the first to lose it."),
            ),
            *flow_test_parameters(),
            parameters.switch(
                "SKIP_EARTHQUAKE",
                tr("Skip the earthquake"),
                tr("It takes a test of every hydrant in every run: long, on a large network."),
            ),
            *map(advanced, (known_damage_parameter(), *damage_parameters())),
            *sampling_parameters(
                tr("Earthquakes to simulate"),
                tr("Only if the links have pipe damage. 200 give each chance within 7 points."),
                DEFAULT_FIRE_FLOW_RUNS,
            ),
            parameters.layer_output(
                "OUTPUT_NODES",
                tr("Fire flow"),
                tr("The nodes, with the flow at each junction; or at those that feed hydrants."),
                compat.POINT_SOURCE,
            ),
            parameters.layer_output(
                "OUTPUT_HYDRANTS",
                tr("Fire flow at hydrants"),
                tr("The hydrants, with the same fields. Made only if hydrants are given."),
                compat.POINT_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            PASSING=tr("Share of hydrants that give the flow needed"),
            FAILING=tr("Hydrants that do not"),
            PASSING_AFTER=tr("Share that give it after the earthquake"),
            PASSING_AFTER_CI95=tr("Half-width of its 95 % confidence interval"),
            UNSOLVED=tr("Tests that could not be solved"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layers = read_network(inputs)
        network, hydrants = layers.network, read_hydrants(inputs, layers)
        is_shaken = "repairs_per_km" in network.links and not inputs.switch("SKIP_EARTHQUAKE")
        if not is_shaken:
            network.links.drop(columns="repairs_per_km", errors="ignore", inplace=True)
            if inputs.given("KNOWN_DAMAGE") is not None:
                progress.warn(tr("Known damage counts only with an earthquake, so it is not used."))
        result = step.compute(
            fire_flow,
            network,
            hydrants.table,
            read_hydraulics(inputs),
            read_sampling(inputs),
            keep_customers=inputs.switch("KEEP_CUSTOMERS"),
            damage=read_damage_options(inputs, layers) if is_shaken else None,
            sites_km=layers.link_sites_km() if is_shaken else None,
            progress=progress,
        )
        table = result.hydrants
        nodes = layers.nodes_with(_by_node(table, network.nodes))
        step.outputs.layer("OUTPUT_NODES", nodes, Style.FIRE_FLOW)
        if hydrants.layer is not None:
            points = extended(hydrants.layer, table, ALL_NODE_FIELDS)
            step.outputs.layer("OUTPUT_HYDRANTS", points, Style.FIRE_FLOW)
        noun = "junction" if hydrants.layer is None else "hydrant"
        ids = hydrants.table["id"]
        step.report(lambda about: fire_flow_report(ids, noun, result, about))
        tested = table["fire_flow_ok"][hydrants.table["junction"] != ""]
        numbers = {
            "PASSING": float((tested == 1).mean()),
            "FAILING": int((tested == 0).sum()),
            "UNSOLVED": result.unsolved,
        }
        progress.info(tr("{PASSING:.1%} give the flow needed.").format(**numbers))
        if after := result.passing_after:
            numbers |= {"PASSING_AFTER": after.mean, "PASSING_AFTER_CI95": after.ci95}
        return numbers


def _by_node(hydrants: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    """A junction that feeds several hydrants shows the one that needs most."""
    neediest = hydrants.dropna(subset="fire_flow_node").sort_values("fire_flow_needed_lps")
    neediest = neediest.drop_duplicates("fire_flow_node", keep="last")
    by_id = neediest.set_index("fire_flow_node", drop=False)
    return by_id.reindex(nodes["id"]).reset_index(drop=True)
