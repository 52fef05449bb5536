"""The study as a print layout, a PDF and a spreadsheet."""

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
    QgsProject,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread

from ... import compat
from ...engine.errors import InputError
from ...ui.layout.document import Report
from ...ui.layout.export import PAGE_FILES, export_pages, export_pdf
from ...ui.layout.layers import View
from ...ui.layout.measures import METRIC, US
from ...ui.layout.sheet import PAGE_SIZES_MM
from ...ui.layout.study import Options, Study
from ...ui.layout.type import one_line
from ..base import Algorithm, Group, paragraphs
from ..inputs import Inputs
from ..layers.reading import Layer
from ..report import parameters
from ..report.districts import read_districts
from ..report.logo import read_logo
from ..report.places import view_of
from ..report.results import read_study
from ..report.spreadsheet import write_plan
from ..step import Step
from ..translation import tr

_LONGEST_CURRENCY = 8


class ManagementReport(Algorithm):
    """It exports from a project of its own, and touches the user's only once all has gone well."""

    ID = "managementreport"
    GROUP = Group.PLANNING

    def __init__(self) -> None:
        super().__init__()
        self._workshop: QgsProject | None = None
        self._to_add: Report | None = None
        self._results: dict[str, Any] = {}

    def displayName(self) -> str:
        return tr("Make a report for management")

    def tags(self) -> list[str]:
        return tr("report,pdf,print,layout,map,atlas,district,summary,spreadsheet").split(",")

    def flags(self) -> Any:
        return super().flags() | compat.NO_THREADING  # layouts belong to the main thread

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Puts the results of a study into a PDF: a summary in plain words, a map of each "
                "analysis, what the money buys, the pipes to replace first, and the assumptions."
            ),
            tr(
                "Give the layers that you have. Pages for the others are left out. Figures and "
                "their uncertainty come from the record that each step keeps in its layers."
            ),
            tr(
                "The report stays in the project, under Project > Layouts, where you can change "
                "it and export it again. Its maps draw the layers in the group of the same name."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *parameters.result_parameters(),
            *parameters.look_parameters(),
            *parameters.output_parameters(),
        )
        self.add_numbers(PAGES=tr("Pages in the report"))
        self.addOutput(QgsProcessingOutputString("LAYOUT", tr("Name of the layout in the project")))

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        self._workshop = QgsProject()
        self._workshop.setTransformContext(context.transformContext())
        try:
            self._results = super().processAlgorithm(parameters, context, feedback)
        finally:
            sip.delete(self._workshop)  # on this thread, and so that its files are closed
        return self._results

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        _require_suffix(step, "OUTPUT", ".pdf")
        _require_suffix(step, "OUTPUT_SPREADSHEET", ".xlsx")
        study, layers, cautions = read_study(inputs)
        options = _options(inputs, study, cautions)
        for caution in options.cautions:
            progress.warn(caution)
        view = _view(inputs, layers)
        districts = read_districts(inputs, study, layers, view.crs)
        while layers:  # a city's take long to free, so not all at once at the end
            progress.check()
            layers.popitem()
        report = Report(study, districts, view, options)
        progress.update(0.3)
        layout = report.add_to(self._workshop, progress)
        progress.update(1.0)

        step.outputs.file("OUTPUT", lambda path: export_pdf(layout, path, progress))
        step.outputs.folder("OUTPUT_PNG", lambda at: export_pages(layout, at, progress), PAGE_FILES)
        if (plan := study.plan) is not None:
            step.outputs.file(
                "OUTPUT_SPREADSHEET", lambda at: write_plan(at, study, plan, options, progress)
            )
        elif inputs.given("OUTPUT_SPREADSHEET") is not None:
            progress.warn(tr("No plan was given, so there is no spreadsheet."))
        self._to_add = None if inputs.switch("SKIP_LAYOUT") else report
        return {"PAGES": layout.pageCollection().pageCount()}

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        report, self._to_add, project, name = self._to_add, None, context.project(), ""
        if report is not None and project is not None and self._results:
            if QThread.currentThread() == project.thread():
                name = report.add_to(project).name()
            else:
                feedback.pushWarning(tr("The layout cannot be added from a background thread."))
        return self._results and self._results | {"LAYOUT": name}


def _require_suffix(step: Step, name: str, suffix: str) -> None:
    given = Path(str(step.inputs.given(name) or "")).suffix.lower()
    if given not in ("", suffix):
        text = tr("{label} cannot be saved as {given}. End the name in {suffix}.")
        raise InputError(text.format(label=step.inputs.label(name), given=given, suffix=suffix))


def _view(inputs: Inputs, layers: dict[str, Layer]) -> View:
    # Buildings may reach far beyond the network, which is what the maps are of.
    framed = [layer for key, layer in layers.items() if key != "urban_fire"] or layers.values()
    context = inputs.context.transformContext()
    return view_of(framed, inputs.map_layer("SHAKING"), context, inputs.progress)


def _options(inputs: Inputs, study: Study, cautions: list[str]) -> Options:
    currency = one_line(inputs.text("CURRENCY"))
    if len(currency) > _LONGEST_CURRENCY:
        text = tr("The currency '{}' is too long. Give a sign or a code, such as € or NZD.")
        raise InputError(text.format(currency))
    given = study.plan.record.parameters if study.plan else {}
    is_built_in = given.get("COST_FACTOR") == 1 and "COST_TABLE" not in given
    if is_built_in and currency.upper() not in ("", "$", "US$", "USD"):
        text = tr(
            "Costs are shown in {}, but the plan was made with a cost factor of 1. Unless it was "
            "given your own prices, they are 2017 US dollars."
        )
        inputs.progress.warn(text.format(currency))
    return Options(
        title=one_line(inputs.text("TITLE")) or parameters.DEFAULT_TITLE,
        currency=currency,
        units=inputs.choice("UNITS", (METRIC, US)),
        page_size=inputs.choice("PAGE_SIZE", list(PAGE_SIZES_MM)),
        logo=read_logo(inputs.file("LOGO")) if inputs.given("LOGO") else None,
        cautions=cautions,
    )
