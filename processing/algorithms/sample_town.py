"""An invented town to try the plugin on."""

from typing import Any

import pandas as pd

from ... import compat
from ...engine.fields import Field
from ...engine.fire.ignition import FLOOR_AREA_FIELD
from ...engine.network.schema import NODE_FIELDS
from ...engine.sample.town import BUILDING_FIELDS, HYDRANT_FIELDS, VALVE_FIELDS, sample_town
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.network import deliver_network, network_outputs
from ..layers.coordinates import Crs
from ..layers.rasters import NewRaster
from ..layers.writing import new_lines, new_points, new_polygons
from ..step import Step
from ..translation import tr

_FAULT_FIELDS = (
    Field("magnitude", float, "Magnitude"),
    Field("rake_deg", float, "Rake (degrees)"),
    Field("dip_deg", float, "Dip (degrees)"),
)


class SampleTown(Algorithm):
    ID = "sampletown"
    GROUP = Group.NETWORK

    def displayName(self) -> str:
        return tr("Create the sample town")

    def tags(self) -> list[str]:
        return tr("sample,example,demo,tutorial,town,water,network").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Makes an invented town of about 1,000 pipes to try the other tools on, with two "
                "sources, a pump, a tank on a hill, buildings, and a fault nearby."
            ),
            tr("Go on with 'Map shaking from a fault', at magnitude 6.9 and rake 180."),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        output, points = parameters.layer_output, compat.POINT_SOURCE
        self.add(
            parameters.advanced(
                parameters.number(
                    "SEED",
                    tr("Random seed"),
                    tr("Another seed gives other side streets, materials and buildings."),
                    default=1,
                    limits=(0, parameters.LARGEST_WHOLE_NUMBER),
                    decimals=0,
                )
            ),
            *network_outputs(),
            output("OUTPUT_FAULT", tr("Fault"), tr("The fault's trace."), compat.LINE_SOURCE),
            output("OUTPUT_HYDRANTS", tr("Hydrants"), tr("Each with its junction."), points),
            output("OUTPUT_VALVES", tr("Isolation valves"), tr("Each with its pipe."), points),
            output(
                "OUTPUT_BUILDINGS",
                tr("Buildings"),
                tr("Footprints, with their use and storeys."),
                compat.POLYGON_SOURCE,
            ),
            parameters.raster_output(
                "OUTPUT_VS30", tr("Ground (Vs30)"), tr("How stiff the ground is, in m/s.")
            ),
        )

    def execute(self, step: Step) -> dict[str, float]:
        town, outputs = step.compute(sample_town, step.inputs.whole_number("SEED")), step.outputs
        crs = Crs(town.crs)
        earthquake = {field.name: getattr(town, field.name) for field in _FAULT_FIELDS}
        fault = pd.DataFrame([earthquake | {"path": town.fault}])
        vs30 = NewRaster(town.vs30.bands, town.vs30.geotransform, crs, ["Vs30 (m/s)"])

        deliver_network(outputs, town.network, crs, (*NODE_FIELDS, FLOOR_AREA_FIELD))
        outputs.layer("OUTPUT_FAULT", new_lines(fault, _FAULT_FIELDS, crs), Style.FAULT)
        outputs.layer(
            "OUTPUT_HYDRANTS", new_points(town.hydrants, HYDRANT_FIELDS, crs), Style.HYDRANTS
        )
        outputs.layer("OUTPUT_VALVES", new_points(town.valves, VALVE_FIELDS, crs), Style.VALVES)
        buildings = new_polygons(town.buildings, BUILDING_FIELDS, crs)
        outputs.layer("OUTPUT_BUILDINGS", buildings, Style.BUILDINGS)
        outputs.raster("OUTPUT_VS30", vs30, Style.VS30)
        return {}
