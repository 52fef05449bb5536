"""Runs a step, in the background or through its full dialog, and records what it made."""

import contextlib
from collections.abc import Iterator
from typing import Any

from qgis.core import QgsApplication, QgsFeedback, QgsProcessingAlgRunnerTask
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QProgressDialog, QWidget

from ... import compat
from ...processing.translation import tr
from . import filling
from .run import Run
from .study import Study, ids_used
from .tools import Step, Tool

_REPAINT_MS = 50  # for the panel to say what it is doing, and the map to start redrawing


class Runner(QObject):
    """One background run at a time."""

    progressed = pyqtSignal(float)
    said = pyqtSignal(str)
    ended = pyqtSignal(str, str)  # the step's key, and what went wrong if anything did

    def __init__(self, study: Study, parent: QWidget) -> None:
        super().__init__(parent)
        self._study = study
        self._run: Run | None = None
        self._task: QgsProcessingAlgRunnerTask | None = None
        self.dialog: QDialog | None = None
        self._dialog_run: Run | None = None
        study.edited.connect(self._note_edit)
        study.project.layersWillBeRemoved.connect(self._spare)
        study.replaced.connect(self.stop)

    def is_busy(self) -> bool:
        return self._run is not None

    def is_running(self, step: Step) -> bool:
        return self._run is not None and self._run.step is step

    def start(self, step: Step, tool: Tool, values: dict[str, Any]) -> None:
        if self.is_busy() or (run := self._prepare(step, tool, values)) is None:
            return
        is_valid, problem = tool.algorithm().checkParameterValues(run.parameters, run.context)
        for name in reversed(tool.shown):
            definition = tool.algorithm().parameterDefinition(name)
            if values.get(name) in (None, "") and not definition.checkValueIsAcceptable(None):
                problem = tr("Fill in '{label}'.").format(label=definition.description())
                is_valid = False
        if is_valid and tool.algorithm().flags() & compat.NO_THREADING:
            self._run = run
            QTimer.singleShot(_REPAINT_MS, self._run_here)
            return
        if is_valid:
            arguments = run.parameters, run.context, run.feedback
            task = QgsProcessingAlgRunnerTask(tool.algorithm(), *arguments)
            if not task.isCanceled():  # as it is if the algorithm could not be prepared
                self._run, self._task = run, task
                run.feedback.progressChanged.connect(self.progressed)
                run.feedback.said.connect(self.said)
                task.executed.connect(self._executed)
                # The task points into the run's context and feedback, even once it is cancelled.
                task.destroyed.connect(lambda: run)
                # Looking up a layer by its id makes QGIS drop the project's variables, with no
                # lock. That crashes a map that is starting to redraw, so the map goes first.
                task.hold()
                QgsApplication.taskManager().addTask(task)
                QTimer.singleShot(_REPAINT_MS, self._release_task)
                return
        run.tidy()
        self.ended.emit(step.key, problem or "\n".join(run.feedback.errors))

    def open_dialog(self, step: Step, tool: Tool, values: dict[str, Any]) -> None:
        from processing import createAlgorithmDialog  # QGIS's own

        self._leave_dialog()
        if (run := self._prepare(step, tool, values)) is not None:
            self.dialog = createAlgorithmDialog(tool.algorithm().id(), run.parameters)
            self._dialog_run = run
            self.dialog.algorithmFinished.connect(self._dialog_finished)
            self.dialog.show()

    def cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()
        elif self._run is not None:
            self._run.feedback.cancel()

    def stop(self) -> None:
        """Cancel, and wait until nothing is using the layers or the plugin's code."""
        self._leave_dialog()
        self.abandon()

    def abandon(self) -> None:
        if (task := self._task) is not None:
            task.cancel()
            task.waitForFinished(0)
        elif self._run is not None:
            self._run.feedback.cancel()
            self._executed(False, {})

    def _release_task(self) -> None:
        if self._task is not None:  # unless it has been cancelled meanwhile
            self._task.unhold()

    def _run_here(self) -> None:
        """For the report, since QGIS makes layouts on its main thread only."""
        if (run := self._run) is None or self._task is not None:
            return
        algorithm = run.tool.algorithm()
        with _waiting(algorithm.displayName(), run.feedback, self.parent()):
            results, succeeded = algorithm.run(run.parameters, run.context, run.feedback)
        self._executed(succeeded, results)

    def _spare(self, layer_ids: list[str]) -> None:
        if self._run and any(each in layer_ids for each in self._run.parameters.values()):
            self.abandon()

    def _note_edit(self, layer_id: str) -> None:
        if self._run is not None:
            self._run.edited.add(layer_id)

    def _prepare(self, step: Step, tool: Tool, values: dict[str, Any]) -> Run | None:
        study = self._study
        try:
            folder = filling.new_folder(study.project, step)
        except OSError as error:
            problem = tr("Results cannot be saved in '{folder}': {cause}. Choose another folder.")
            root = filling.results_folder(study.project)
            self.ended.emit(step.key, problem.format(folder=root, cause=error.strerror))
            return None
        given = values | filling.handed_on(study, step, tool) | filling.destinations(tool, folder)
        for output, needed in tool.only_with.items():
            if needed not in given:
                del given[output]
        run = Run(step, tool, folder, given, ids_used(tool, study.roles(step)))
        run.context.setProject(study.project)
        # QGIS rebuilds the project's variables on first use after layers change, with no lock.
        # Left to the task, that would race with the map's redrawing, and crash.
        run.context.setExpressionContext(study.project.createExpressionContext())
        return run

    def _executed(self, succeeded: bool, results: dict[str, Any]) -> None:
        run, self._run, self._task = self._run, None, None
        if run is None:
            return
        run.context.temporaryLayerStore().removeAllMapLayers()  # closes the files
        if succeeded and results:
            self._record(run, results)
            return
        run.tidy()
        errors = [] if run.feedback.isCanceled() else run.feedback.errors
        self.ended.emit(run.step.key, "\n".join(errors) or tr("Cancelled."))

    def _dialog_finished(self, succeeded: bool, results: dict[str, Any]) -> None:
        if succeeded and results and self.dialog and (run := self._dialog_run):
            run.parameters = self.dialog.createProcessingParameters()
            self._record(run, results)

    def _leave_dialog(self) -> None:
        if self.dialog is not None and not sip.isdeleted(self.dialog):
            self.dialog.algorithmFinished.disconnect(self._dialog_finished)
            self.dialog.close()
        if self._dialog_run is not None:
            self._dialog_run.tidy()
        self.dialog = self._dialog_run = None

    def _record(self, run: Run, results: dict[str, Any]) -> None:
        run.record_in(self._study, results)
        self.ended.emit(run.step.key, "")


@contextlib.contextmanager
def _waiting(title: str, feedback: QgsFeedback, parent: QWidget) -> Iterator[None]:
    """A modal dialog, so that Cancel can be pressed and nothing else."""
    dialog = QProgressDialog(f"{title}…", tr("Cancel"), 0, 0, parent)
    dialog.setWindowTitle("QuakeMains")
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.canceled.connect(feedback.cancel)
    dialog.show()
    try:
        yield
    finally:
        dialog.hide()
        dialog.deleteLater()
