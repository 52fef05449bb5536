"""Three layers as an EPANET model."""

from typing import Any

from ...engine.network.inp_writer import FLOW_UNITS
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.network import deliver_inp, network_parameters, read_unchecked
from ..step import Step
from ..translation import tr


class ExportInp(Algorithm):
    ID = "exportinp"
    GROUP = Group.NETWORK

    def displayName(self) -> str:
        return tr("Export EPANET model (.inp)")

    def tags(self) -> list[str]:
        return tr("epanet,inp,export,save,water,network,hydraulic,model").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Writes a network's three layers, with your edits and newly drawn pipes, as a file "
                "that EPANET and most other hydraulic modelling programs open."
            ),
            tr(
                "The file holds the undamaged network, with coordinates in the CRS of the links. "
                "It has no place for results or for your own fields."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            parameters.advanced(
                parameters.choice(
                    "FLOW_UNITS",
                    tr("Flow units"),
                    tr(
                        "EPANET's codes, such as GPM for US gallons a minute and LPS for litres a "
                        "second. CFS to AFD also mean feet and inches, the rest metres and mm."
                    ),
                    [tr("As imported"), *FLOW_UNITS],
                )
            ),
            parameters.file_output(
                "OUTPUT",
                tr("EPANET model"),
                tr("The file to write. It is checked with EPANET first."),
                tr("EPANET models (*.inp)"),
            ),
        )

    def execute(self, step: Step) -> dict[str, float]:
        flow_units = step.inputs.choice("FLOW_UNITS", (None, *FLOW_UNITS))
        network = read_unchecked(step.inputs).network
        deliver_inp(step, "OUTPUT", lambda: network, flow_units)
        return {}
