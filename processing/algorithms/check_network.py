"""The network's problems, as a layer."""

from typing import Any

from ... import compat
from ...engine.analysis.network_check import PROBLEM_FIELDS, check_network
from ...engine.hydraulics.options import HydraulicOptions
from ...ui.check_report import check_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.hydraulics import service_parameters
from ..groups.network import NetworkLayers, network_parameters, read_unchecked
from ..layers.coordinates import steps
from ..layers.reading import cancellable
from ..layers.writing import new_points
from ..step import Step
from ..translation import tr


class CheckNetwork(Algorithm):
    ID = "checknetwork"
    GROUP = Group.NETWORK

    def displayName(self) -> str:
        return tr("Check the network")

    def tags(self) -> list[str]:
        return tr("check,validate,problems,errors,connectivity,pressure,quality").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Puts a point on everything that would stop a study or make it misleading: parts "
                "that are not connected, missing values, customers already below the required "
                "pressure, unknown materials, and lengths that do not fit the map."
            ),
            tr(
                "Errors must be mended before a study. Warnings need only a look. A problem of the "
                "whole network is a row with no point, so open the table too."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            *service_parameters(),
            parameters.layer_output(
                "OUTPUT",
                tr("Network problems"),
                tr("A point for each problem, with what is wrong and the remedy."),
                compat.POINT_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(ERRORS=tr("Problems that stop a study"), WARNINGS=tr("Other problems"))

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layers = read_unchecked(inputs)
        network, links = layers.network, layers.links
        network.links["drawn_length_m"] = _drawn_lengths_m(layers)
        options = HydraulicOptions(
            inputs.optional_number("HOUR"), inputs.number("REQUIRED_PRESSURE")
        )
        problems = step.compute(check_network, network, options, progress)

        step.outputs.layer(
            "OUTPUT", new_points(problems, PROBLEM_FIELDS, links.crs), Style.PROBLEMS
        )
        step.report(lambda about: check_report(problems, about))
        errors = int((problems["severity"] == "error").sum())
        counts = {"ERRORS": errors, "WARNINGS": len(problems) - errors}
        progress.info(tr("Errors: {ERRORS:,}. Warnings: {WARNINGS:,}.").format(**counts))
        return dict(counts)


def _drawn_lengths_m(layers: NetworkLayers) -> list[float | None]:
    lines = layers.plane().lines_in_metres(list(layers.network.links["path"]), layers.links.crs)
    lines_m = cancellable(lines, layers.links.progress)
    return [steps(line).sum() if len(line) else None for line in lines_m]
