"""Puts the pages together, in a project."""

from dataclasses import dataclass, field

from qgis.core import QgsPrintLayout, QgsProject

from ... import compat
from ...engine.progress import QUIET, Progress
from .assumptions import add_assumptions
from .district_pages import add_districts
from .layers import Layers, View, report_layers
from .legend import Legend, rows_to_show
from .sheet import Sheet
from .study import Districts, Options, Study
from .summary import add_summary
from .topics import add_topics
from .type import one_line

_LONGEST_NAME = 80


@dataclass(frozen=True)
class Report:
    study: Study
    districts: Districts | None
    view: View
    options: Options
    # Finding them takes a pass over each layer, so they are kept for the next project.
    _legend_rows: dict[str, list[int]] = field(default_factory=dict)

    def add_to(self, project: QgsProject, progress: Progress = QUIET) -> QgsPrintLayout:
        """Add the layout and a group of its layers. An earlier report, perhaps edited, stays."""
        study, options, view = self.study, self.options, self.view
        layout = QgsPrintLayout(project)
        layout.setName(_free_name(project, one_line(options.title)[:_LONGEST_NAME]))
        layout.renderContext().setTextRenderFormat(compat.TEXT_AS_TEXT)
        layers = report_layers(study, self.districts, view, options.units, progress)
        legends = self._legends(layers, progress)
        group = project.layerTreeRoot().addGroup(layout.name())
        for layer in layers.values():
            group.addLayer(project.addMapLayer(layer, addToLegend=False)).setExpanded(False)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)

        layout.undoStack().blockCommands(True)
        sheet = Sheet(layout, options.page_size, options.title, progress)
        add_summary(sheet, study, options)
        add_topics(sheet, study, options, layers, legends, view)
        if self.districts is not None:
            add_districts(sheet, study, self.districts, options, layers, legends, view)
        add_assumptions(sheet, study, options)
        layout.undoStack().blockCommands(False)
        project.layoutManager().addLayout(layout)
        return layout

    def _legends(self, layers: Layers, progress: Progress) -> dict[str, Legend]:
        for key, result in vars(self.study).items():
            if result is not None and key not in self._legend_rows:
                self._legend_rows[key] = rows_to_show(layers[key], progress)
        return {key: Legend(layers[key], rows) for key, rows in self._legend_rows.items()}


def _free_name(project: QgsProject, name: str) -> str:
    taken = {layout.name() for layout in project.layoutManager().layouts()}
    names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 3))]
    return next(each for each in names if each not in taken)
