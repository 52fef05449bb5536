"""Who keeps water after the earthquake."""

from typing import Any

from ... import compat
from ...engine.analysis.monte_carlo import Sampling
from ...engine.analysis.serviceability import one_in_ten, serviceability
from ...ui.service_report import serviceability_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.damage import damage_parameters, known_damage_parameter, read_damage_options
from ..groups.hydraulics import hydraulic_parameters, read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.sampling import read_sampling, sampling_parameters
from ..step import Step
from ..translation import tr


class Serviceability(Algorithm):
    ID = "serviceability"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Simulate loss of service")

    def tags(self) -> list[str]:
        return tr("earthquake,serviceability,ssi,monte carlo,pressure,supply,outage").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Finds who keeps water just after the earthquake. Nobody can say which pipes will "
                "fail, so it simulates the earthquake many times, each with its own shaking, leaks "
                "and breaks, and works out the pressures each time."
            ),
            tr(
                "The headline is the system serviceability index (SSI): the share of demand at "
                "junctions that keep the required pressure, averaged over the runs. The delivered "
                "share is higher, since customers at low pressure still get some water."
            ),
            tr(
                "The ± figure shows only whether there were enough runs. The uncertainty in the "
                "repair rates, and in your data, is larger. No valves are shut and nothing is "
                "repaired. Run 'Estimate pipe damage' first."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(damaged=True),
            known_damage_parameter(),
            *damage_parameters(),
            *hydraulic_parameters(),
            *sampling_parameters(
                tr("Earthquakes to simulate"),
                tr("Four times as many runs halve the ± figure, and take four times as long."),
                Sampling.runs,
            ),
            parameters.advanced(
                parameters.number(
                    "TARGET_CI95",
                    tr("Stop early once SSI is known to within (±)"),
                    tr(
                        "For example 0.005, which is half a percentage point, at 95 % confidence. "
                        "The number of earthquakes to simulate is then an upper limit."
                    ),
                    default=None,
                    limits=(0.0001, 0.5),
                    decimals=4,
                )
            ),
            parameters.layer_output(
                "OUTPUT_NODES",
                tr("Service at nodes"),
                tr("The nodes, with their chance of service, share delivered and pressure."),
                compat.POINT_SOURCE,
            ),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Service in pipes"),
                tr("The links, with how often each was damaged, broken or dry."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            SSI=tr("Share of demand that keeps the required pressure (SSI)"),
            SSI_CI95=tr("Half-width of SSI's 95 % confidence interval"),
            SSI_ONE_IN_TEN=tr("SSI that 1 earthquake in 10 is at or below"),
            SSI_INTACT=tr("SSI without damage"),
            DELIVERED=tr("Share of demand delivered"),
            UNSOLVED=tr("Runs that could not be solved"),
            RUNS_DONE=tr("Runs made"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        hydraulics, sampling = read_hydraulics(inputs), read_sampling(inputs)
        layers = read_network(inputs, damaged=True)
        network = layers.network

        result = step.compute(
            serviceability,
            network,
            hydraulics,
            sampling,
            damage=read_damage_options(inputs, layers),
            sites_km=layers.link_sites_km(),
            target_ci95=inputs.optional_number("TARGET_CI95"),
            progress=progress,
        )

        links = layers.links_with(result.links)
        nodes = layers.nodes_with(result.nodes)
        step.outputs.layer("OUTPUT_LINKS", links, Style.SERVICE_LINKS)
        step.outputs.layer("OUTPUT_NODES", nodes, Style.SERVICE_NODES)
        step.report(lambda about: serviceability_report(network, result, about))
        progress.info(
            tr(
                "Over {runs:,} earthquakes, {ssi:.1%} (± {ci95:.1%}) of demand keeps the required "
                "pressure."
            ).format(runs=result.runs, ssi=result.ssi.mean, ci95=result.ssi.ci95)
        )
        return {
            "SSI": result.ssi.mean,
            "SSI_CI95": result.ssi.ci95,
            "SSI_ONE_IN_TEN": one_in_ten(result.ssi_by_run),
            "SSI_INTACT": result.ssi_intact,
            "DELIVERED": result.delivered.mean,
            "UNSOLVED": result.unsolved,
            "RUNS_DONE": result.runs,
        }
