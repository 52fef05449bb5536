"""A map of the shaking from an earthquake on a fault."""

from typing import Any

from ... import compat
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.rupture import read_rupture, rupture_parameters
from ..groups.shaking_map import map_parameters, map_shaking
from ..layers.faults import read_fault
from ..step import Step
from ..translation import tr


class FaultShaking(Algorithm):
    ID = "faultshaking"
    GROUP = Group.EARTHQUAKE

    def displayName(self) -> str:
        return tr("Map shaking from a fault")

    def tags(self) -> list[str]:
        return tr("earthquake,fault,scenario,shaking,ground motion,gmpe,pgv,pga,vs30").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Maps how hard the ground shakes in an earthquake of a given magnitude on a fault. "
                "Every line in the fault layer ruptures at once, so select the one you mean and "
                "tick 'Selected features only'."
            ),
            tr(
                "Band 1 is the peak ground velocity (PGV, cm/s), which damages pipes. Band 2 is "
                "the peak ground acceleration (PGA, g), which starts fires. Both are medians: real "
                "shaking is often half or twice as strong. Bands 3 to 6 hold that scatter for the "
                "later steps."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            parameters.layer(
                "FAULT",
                tr("Fault trace"),
                tr("The stretch of the fault that ruptures, as lines in any CRS."),
                compat.LINE_SOURCE,
            ),
            *rupture_parameters(),
            *map_parameters(),
        )

    def execute(self, step: Step) -> dict[str, float]:
        plane, traces_m = read_fault(step.inputs.layer("FAULT"))
        map_shaking(step, read_rupture(step.inputs, [trace / 1000 for trace in traces_m]), plane)
        return {}
