"""Loss of service over a range of magnitudes and distances."""

from typing import Any

from ... import compat
from ...engine.analysis.sweep import SWEEP_FIELDS, Sweep, listed_numbers, sweep
from ...engine.damage.repair_rates import REPAIR_MODELS
from ...engine.hazard.models import GROUND_MOTION_MODELS
from ...ui.sweep_report import sweep_report
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.damage import damage_parameters, read_damage_options, repair_model_parameter
from ..groups.ground import Ground, ground_parameters
from ..groups.hydraulics import hydraulic_parameters, read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.rupture import MAGNITUDE_LIMITS, point_parameters
from ..groups.sampling import read_sampling, sampling_parameters
from ..groups.shaking_map import model_parameter
from ..layers.writing import new_table
from ..step import Step
from ..translation import tr

_DEFAULT_RUNS = 500


class EarthquakeSweep(Algorithm):
    ID = "earthquakesweep"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Compare magnitudes and distances")

    def tags(self) -> list[str]:
        return tr("earthquake,sweep,batch,scenarios,magnitude,distance,serviceability").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Shows how large and how near an earthquake must be to matter. For each magnitude "
                "at each distance it maps the shaking from an epicentre, estimates the damage and "
                "simulates the loss of service. The result is a table with a row for each."
            ),
            tr(
                "All rows use the same random numbers, so they differ by the earthquake alone. "
                "Damage is from shaking only, with the built-in factors and the field k1_override."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        how = tr("A list, as '5, 6, 7', or a range, as '5 to 7 by 0.5'.")
        self.add(
            *network_parameters(),
            parameters.text("MAGNITUDES", tr("Magnitudes"), how, default="5 to 7 by 0.5"),
            parameters.text(
                "DISTANCES",
                tr("Distances from the middle of the network (km)"),
                how,
                default="5, 10, 15, 30, 40",
            ),
            *point_parameters(),
            *ground_parameters(),
            parameters.advanced(model_parameter()),
            parameters.advanced(repair_model_parameter()),
            *damage_parameters(),
            *hydraulic_parameters(),
            *sampling_parameters(
                tr("Runs for each earthquake"),
                tr("More runs give more precise figures, and take longer in proportion."),
                _DEFAULT_RUNS,
            ),
            parameters.layer_output(
                "OUTPUT",
                tr("Earthquakes compared"),
                tr("A row for each earthquake: its shaking, repairs, fires and service."),
                compat.TABLE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(SSI_WORST=tr("Lowest SSI of any of the earthquakes"))

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        magnitudes, distances_km = (
            listed_numbers(inputs.text(name), inputs.label(name), limits)
            for name, limits in (("MAGNITUDES", MAGNITUDE_LIMITS), ("DISTANCES", (0, 1000)))
        )
        layers, ground = read_network(inputs), Ground(inputs)
        plane = layers.plane()
        if not plane.crs.isValid():
            progress.warn(tr("The network has no place on the earth. It is scaled to its pipes."))
        earthquakes = Sweep(
            magnitudes,
            distances_km,
            inputs.choice("MODEL", GROUND_MOTION_MODELS),
            step.on_own_thread(lambda points: ground.vs30_m_s(points, plane.crs)),
            inputs.number("BEARING"),
            inputs.number("RAKE"),
            inputs.number("DEPTH"),
            inputs.choice("REPAIR_MODEL", list(REPAIR_MODELS)),
        )
        options = read_hydraulics(inputs), read_sampling(inputs), read_damage_options(inputs)
        rows = step.compute(
            sweep, plane.network_in_metres(layers.network), earthquakes, *options, progress
        )
        ground.report_gaps()
        step.outputs.layer("OUTPUT", new_table(rows, SWEEP_FIELDS))
        step.report(lambda about: sweep_report(rows, about))
        return {"SSI_WORST": float(rows["ssi"].min())}
