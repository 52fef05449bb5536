"""One run of an algorithm: its inputs, its outputs, its progress and its errors."""

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtWidgets import QApplication

from ..engine.errors import QuakeMainsError
from ..engine.progress import Progress
from ..ui.reports import About
from .inputs import Inputs
from .outputs.delivery import Outputs
from .translation import tr

_WRITING_STARTS_AT = 0.9


@dataclass(frozen=True)
class Step:
    """What `Algorithm.execute` works with."""

    inputs: Inputs
    outputs: Outputs
    progress: Progress
    warnings: list[str]

    def about(self) -> About:
        """The settings and the warnings so far, for a report."""
        return About(self.inputs.described(), list(self.warnings))


@contextlib.contextmanager
def running(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> Iterator[Step]:
    """Join feedback to the engine's progress, and turn its errors into QGIS's."""
    warnings: list[str] = []
    is_over = threading.Event()
    progress = _progress(feedback, warnings, is_over)
    try:
        inputs = Inputs(algorithm, parameters, context, progress)
        with contextlib.closing(Outputs(inputs, progress.part(_WRITING_STARTS_AT, 1.0))) as outputs:
            outputs.reserve()
            yield Step(inputs, outputs, progress.part(0.0, _WRITING_STARTS_AT), warnings)
    except QuakeMainsError as error:
        raise QgsProcessingException(str(error)) from None
    except MemoryError:
        raise QgsProcessingException(
            tr("There is not enough memory. Use fewer runs or threads, or a smaller area.")
        ) from None
    finally:
        is_over.set()


def _progress(
    feedback: QgsProcessingFeedback, warnings: list[str], is_over: threading.Event
) -> Progress:
    """A thread that was abandoned may outlive the feedback, so it stops short of that."""

    def warn(text: str) -> None:
        if text not in warnings and not is_over.is_set():
            warnings.append(text)
            feedback.pushWarning(text)

    def is_cancelled() -> bool:
        _take_clicks()
        return is_over.is_set() or bool(feedback.isCanceled())

    return Progress(
        lambda fraction: None if is_over.is_set() else feedback.setProgress(100 * fraction),
        is_cancelled,
        lambda text: None if is_over.is_set() else feedback.pushInfo(text),
        warn,
    )


def _take_clicks() -> None:
    """A step on the main thread holds up Cancel itself. Behind a modal dialog it need not."""
    is_main_thread = threading.get_ident() == threading.main_thread().ident
    if is_main_thread and QApplication.activeModalWidget() is not None:
        QApplication.processEvents()
