"""Joins the engine's progress to QGIS's feedback, whichever thread the engine is on."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtWidgets import QApplication

from ..engine.progress import Progress

Result = TypeVar("Result")


class Relay:
    """Other threads leave errands, which the step's own runs whenever it looks at Cancel.

    So a thread that was abandoned, and outlives the step, touches nothing of QGIS's.
    """

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback, self._thread = feedback, threading.get_ident()
        self._errands: deque[Callable[[], object]] = deque()
        self._is_over = False
        self.warnings: list[str] = []
        self.progress = Progress(
            lambda fraction: self._post(lambda: feedback.setProgress(100 * fraction)),
            self._is_cancelled,
            lambda text: self._post(lambda: feedback.pushInfo(text)),
            self._warn,
        )

    def ask(self, call: Callable[[], Result]) -> Result:
        """Have the step's own thread make the call, and wait for it."""
        answer: Future[Result] = Future()

        def errand() -> None:
            try:
                answer.set_result(call())
            except Exception as error:
                answer.set_exception(error)

        self._post(errand)
        return self.progress.wait_for(answer)

    def close(self) -> None:
        """Pass on the last messages. From then on, the step counts as cancelled."""
        self._run_errands()
        self._is_over = True

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            self._post(lambda: self._feedback.pushWarning(text))

    def _post(self, errand: Callable[[], object]) -> None:
        self._errands.append(errand)
        if threading.get_ident() == self._thread:
            self._run_errands()

    def _run_errands(self) -> None:
        while self._errands and not (self._is_over or self._feedback.isCanceled()):
            self._errands.popleft()()

    def _is_cancelled(self) -> bool:
        if threading.get_ident() == self._thread and not self._is_over:
            self._run_errands()
            _take_clicks()
        return self._is_over or bool(self._feedback.isCanceled())


def _take_clicks() -> None:
    """A step on the main thread holds up Cancel itself. Behind a modal dialog it need not."""
    is_main_thread = threading.get_ident() == threading.main_thread().ident
    if is_main_thread and QApplication.activeModalWidget() is not None:
        QApplication.processEvents()
