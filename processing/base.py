"""What every algorithm shares."""

import enum
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterNumber,
)

from ..engine.progress import QUIET
from .inputs import Inputs
from .layers.gdal_calls import quietly
from .parameters import range_problem
from .step import Step, running
from .table_parameter import unfit_table_file
from .translation import tr


class Group(enum.Enum):
    """The toolbox's folders, in the order of a study."""

    NETWORK = "network"
    EARTHQUAKE = "earthquake"
    ANALYSIS = "analysis"
    PLANNING = "planning"

    def title(self) -> str:
        return {
            Group.NETWORK: tr("1. Network"),
            Group.EARTHQUAKE: tr("2. Earthquake and damage"),
            Group.ANALYSIS: tr("3. Analysis"),
            Group.PLANNING: tr("4. Planning"),
        }[self]


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets `ID` and `GROUP`, describes itself, adds parameters and writes `execute`."""

    ID: str
    GROUP: Group

    def execute(self, step: Step) -> dict[str, float]:
        """Read the inputs, call the engine, hand results to `step.outputs`, return the numbers."""
        raise NotImplementedError

    def add(self, *parameters: QgsProcessingParameterDefinition) -> None:
        for parameter in parameters:
            self.addParameter(parameter)

    def add_numbers(self, **labels: str) -> None:
        """Declare the numbers that `execute` returns, so that models can use them."""
        for name, label in labels.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP.value

    def group(self) -> str:
        return self.GROUP.title()

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        # QGIS's own message for a number out of range does not say what the range is.
        for definition in self.parameterDefinitions():
            if isinstance(definition, QgsProcessingParameterNumber) and (
                problem := range_problem(definition, parameters.get(definition.name()))
            ):
                return False, problem
        with quietly():
            return super().checkParameterValues(parameters, context)

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        if problem := unfit_table_file(Inputs(self, parameters, context, QUIET)):
            raise QgsProcessingException(problem)
        with running(self, parameters, context, feedback) as step:
            numbers = self.execute(step)
            return step.outputs.deliver(numbers, step.relay.warnings) | numbers


def paragraphs(*texts: str) -> str:
    """An algorithm's help. Plain text, since qgis_process prints it too."""
    return "\n\n".join(texts)
