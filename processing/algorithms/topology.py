"""The network's shape in numbers, before and after the earthquake."""

from typing import Any

from ... import compat
from ...engine.analysis.topology import DEFAULT_TOPOLOGY_RUNS, TOPOLOGY_FIELDS, topology
from ...engine.topology.metrics import METRICS
from ...ui.topology_report import topology_report
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, sampling_parameters
from ..layers.writing import new_table
from ..step import Step
from ..translation import tr


class Topology(Algorithm):
    ID = "topology"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Measure the network's topology")

    def tags(self) -> list[str]:
        return tr("graph,topology,metrics,redundancy,meshedness,bridges,connectivity").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Gives eleven measures of how well the network is looped and joined (Pudasaini, "
                "2019). With links from 'Estimate pipe damage', it also gives what each is "
                "expected to be once the earthquake's breaks have cut their pipes."
            ),
            tr(
                "They take no account of water, so use them to compare layouts. To learn who keeps "
                "a supply, estimate serviceability."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            *sampling_parameters(
                tr("Earthquakes to simulate"),
                tr("The time of each grows with the square of the network's size."),
                DEFAULT_TOPOLOGY_RUNS,
            ),
            parameters.layer_output(
                "OUTPUT",
                tr("Topological metrics"),
                tr("A table with a row for each."),
                compat.TABLE_SOURCE,
            ),
            parameters.report_output(),
        )
        for name, metric in METRICS.items():
            after = tr("{}, expected after the earthquake").format(metric.title)
            self.add_numbers(**{name.upper(): metric.title, f"{name.upper()}_AFTER": after})

    def execute(self, step: Step) -> dict[str, float]:
        layers = read_network(step.inputs)
        network, sites = layers.network, None
        if "repairs_per_km" in network.links:
            sites = layers.link_sites_km()
        table = step.compute(topology, network, read_sampling(step.inputs), sites, step.progress)
        step.outputs.layer("OUTPUT", new_table(table, TOPOLOGY_FIELDS))
        step.report(lambda about: topology_report(network, table, about))
        values = table.set_index(table["metric"].str.upper())
        after = values["expected"].dropna().rename("{}_AFTER".format)
        return {
            str(name): float(value) for name, value in [*values["intact"].items(), *after.items()]
        }
