"""Where the break of a chosen pipe is felt."""

from typing import Any

from ... import compat
from ...engine.analysis.breaks.footprint import break_footprint
from ...engine.network.model import Network
from ...engine.sample.town import VALVE_FIELDS
from ...ui.break_footprint_report import break_footprint_report, footprint_headline
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.breaks import break_parameters, read_break_options, read_valves, valve_parameters
from ..groups.hydraulics import read_hydraulics
from ..groups.network import network_parameters, read_network
from ..inputs import Inputs
from ..layers.cells import texts
from ..layers.writing import new_points
from ..step import Step
from ..translation import tr


class BreakFootprint(Algorithm):
    ID = "breakfootprint"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Map the footprint of a break")

    def tags(self) -> list[str]:
        return tr("break,burst,footprint,pressure,discolouration,valve,shut,radar").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Shows who loses pressure when a pipe breaks, and which mains reverse or are "
                "scoured. With isolation valves, it also shows which to close and who is then cut "
                "off. Several pipes are broken one at a time, and the maps show the worst of all."
            ),
            tr(
                "The report ranks the pipe among all the others. That is quickest if Links is the "
                "output of 'Rank pipes by the impact of a break', made with the same settings."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        output, points = parameters.layer_output, compat.POINT_SOURCE
        self.add(
            *network_parameters(),
            parameters.text(
                "PIPES",
                tr("Pipes to break"),
                tr("Their ids, with commas between them."),
                default=None,
            ),
            parameters.layer(
                "SELECTED_PIPES",
                tr("Or a layer of pipes to break"),
                tr("Choose the links, and tick 'Selected features only'. Its field id is read."),
                compat.LINE_SOURCE,
                optional=True,
            ),
            *break_parameters(),
            *valve_parameters(),
            output(
                "OUTPUT_NODES",
                tr("Break footprint at nodes"),
                tr("The nodes, with their pressure before and during the break."),
                points,
            ),
            output(
                "OUTPUT_LINKS",
                tr("Break footprint in pipes"),
                tr("The links, with whether each loses pressure, reverses or is scoured."),
                compat.LINE_SOURCE,
            ),
            output(
                "OUTPUT_VALVES",
                tr("Valves to close"),
                tr("Made only if isolation valves are given."),
                points,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            OUTFLOW=tr("Water lost from the worst of the breaks (m³)"),
            SHORTAGE=tr("Demand not delivered in the worst of the breaks (m³)"),
            AFFECTED_NODES=tr("Junctions that lose service in any of the breaks"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, outputs, progress = step.inputs, step.outputs, step.progress
        hydraulics, options = read_hydraulics(inputs), read_break_options(inputs)
        layers = read_network(inputs)
        network, valves = layers.network, read_valves(inputs, layers)

        result = step.compute(
            break_footprint,
            network,
            _chosen(inputs, network),
            hydraulics,
            options,
            valves=valves,
            with_ranks=inputs.given("REPORT") is not None,
            progress=progress,
        )

        links = layers.links_with(result.links)
        nodes = layers.nodes_with(result.nodes)
        outputs.layer("OUTPUT_LINKS", links, Style.FOOTPRINT_LINKS)
        outputs.layer("OUTPUT_NODES", nodes, Style.FOOTPRINT_NODES)
        if valves is not None:
            to_close = new_points(valves.iloc[result.valves], VALVE_FIELDS, layers.links.crs)
            outputs.layer("OUTPUT_VALVES", to_close, Style.VALVES_TO_CLOSE)
        step.report(lambda about: break_footprint_report(network, result, about))
        progress.info(footprint_headline(result))
        return {
            "OUTFLOW": float(result.pipes["outflow_m3"].max()),
            "SHORTAGE": float(result.pipes["shortage_m3"].max()),
            "AFFECTED_NODES": int(result.nodes["is_affected"].sum()),
        }


def _chosen(inputs: Inputs, network: Network) -> list[str]:
    typed, known = inputs.text("PIPES").strip(), set(network.links["id"])
    ids = [typed] if typed in known else [name.strip() for name in typed.split(",")]
    if (layer := inputs.optional_layer("SELECTED_PIPES")) is not None:
        selected = texts(layer, "id")
        # A box drawn on the map catches pumps and valves too.
        others = set(network.links["id"][network.links["type"] != "pipe"])
        ids += [name for name in selected if name not in others] or selected
    return [name for name in ids if name]
