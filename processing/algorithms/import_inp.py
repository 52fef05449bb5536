"""An EPANET model as three layers."""

from typing import Any

from qgis.core import QgsProcessingParameterFile

from ...engine.network.inp_encoding import ENCODINGS
from ...engine.network.inp_reader import import_inp
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.network import deliver_network, network_outputs
from ..groups.placement import chosen_place, crs_parameter, on_the_map, placement_parameters
from ..step import Step
from ..translation import tr


class ImportInp(Algorithm):
    ID = "importinp"
    GROUP = Group.NETWORK

    def displayName(self) -> str:
        return tr("Import EPANET model (.inp)")

    def tags(self) -> list[str]:
        return tr("epanet,inp,import,open,water,network,hydraulic,model").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Turns an EPANET model into three layers, in metres and litres per second: nodes "
                "(junctions, tanks and reservoirs), links (pipes, pumps and valves) and a table of "
                "settings (demand patterns, pump curves and controls)."
            ),
            tr(
                "From then on the layers are the model. Edit them, or draw new pipes, and the "
                "changes are simulated. To keep all three in one file, give them the same "
                "GeoPackage."
            ),
            tr(
                "EPANET models do not record what pipes are made of. Fill in the links' field "
                "material before you estimate damage: a pipe without one counts as cast iron."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            parameters.explained(
                QgsProcessingParameterFile(
                    "INPUT", tr("EPANET model"), fileFilter=tr("EPANET models (*.inp *.INP)")
                ),
                tr("An .inp file. Most hydraulic modelling programs can export one."),
            ),
            crs_parameter(),
            *placement_parameters(),
            parameters.advanced(
                parameters.choice(
                    "ENCODING",
                    tr("Text encoding"),
                    tr("Choose one if letters in the ids or descriptions come out wrong."),
                    [tr("Automatic"), *ENCODINGS.values()],
                )
            ),
            *network_outputs(),
        )

    def execute(self, step: Step) -> dict[str, float]:
        crs, lon_lat = chosen_place(step.inputs)
        encoding = step.inputs.choice("ENCODING", (None, *ENCODINGS))
        model = step.compute(import_inp, step.inputs.file("INPUT"), step.progress, encoding)
        network = on_the_map(model, crs, lon_lat, step)
        deliver_network(step.outputs, network, crs)
        return {}
