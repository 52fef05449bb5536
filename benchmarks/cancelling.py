"""How long Cancel takes in each algorithm, on BWSN2's 14,831 links, with every output saved."""

import math
import sys
import tempfile
import threading
import time
import traceback
from functools import cache
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
)

from .. import classFactory
from ..processing.catalogue import ALGORITHMS
from .cancelling_inputs import Inputs, city_inputs
from .networks import public_path

HEADER = ("Algorithm", "Longest deaf spell (s)", "It ends in", "Cancelled in (s)", "Run")
CASES = tuple(each.ID for each in ALGORITHMS)

_MOST_S = 20.0  # of processor time for an algorithm, after which it is cancelled
_CITY_CASES = ("importinp", "pipedamage", "managementreport")
_LATEST_PRESS_S = 5.0
_HOOKS = ("progress", "step", "relay")


class _Watch(QgsProcessingFeedback):
    """The longest time between two looks at the button bounds the wait, wherever it is pressed.

    It is the processor time of all threads together, which a busy machine does not stretch.
    """

    def __init__(self, most_s: float) -> None:
        super().__init__()
        self.longest_s, self.place = 0.0, ""
        self._thread, self._last_s = threading.get_ident(), time.process_time()
        self._limit_s = time.process_time() + most_s

    def isCanceled(self) -> bool:
        if threading.get_ident() == self._thread:
            self.look()
            if time.process_time() > self._limit_s:
                self.cancel()
        return bool(super().isCanceled())

    def look(self) -> None:
        if (spell_s := time.process_time() - self._last_s) > self.longest_s:
            files = (Path(frame.filename) for frame in reversed(traceback.extract_stack()))
            names = (each.stem for each in files if {"engine", "processing"} & {*each.parts})
            self.place = next((name for name in names if name not in _HOOKS), "the end")
            self.longest_s = spell_s
        self._last_s = time.process_time()


@cache
def _started() -> tuple[Path, object]:
    """A folder for the results, and what must be kept alive."""
    application, folder = QgsApplication([], False), tempfile.TemporaryDirectory()
    application.initQgis()
    plugin = classFactory(None)
    plugin.initProcessing()
    return Path(folder.name), (application, plugin, folder)


@cache
def _bwsn2() -> Inputs:
    return Inputs(_started()[0], {"INPUT": str(public_path("BWSN2"))})


def _run(name: str, inputs: Inputs, feedback: QgsProcessingFeedback) -> dict[str, Any]:
    """Nothing, if it was cancelled."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"quakemains:{name}")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    try:
        given = inputs.of(algorithm)
        return dict(algorithm.run(given, context, feedback, catchExceptions=False)[0])
    except QgsProcessingException:
        if not QgsProcessingFeedback.isCanceled(feedback):
            raise
        return {}


def measure(name: str) -> tuple[str, ...]:
    return _measured(name, _bwsn2(), _MOST_S)


def _measured(name: str, inputs: Inputs, most_s: float) -> tuple[str, ...]:
    """One run is watched throughout. In a second, another thread presses Cancel part of the way."""
    started_s, watch = time.monotonic(), _Watch(most_s)
    try:
        results = _run(name, inputs, watch)
    except QgsProcessingException as error:
        return name, f"refused its inputs: {error}"
    watch.look()

    feedback, pressed_s = QgsProcessingFeedback(), []

    def press() -> None:
        pressed_s.append(time.monotonic())
        feedback.cancel()

    timer = threading.Timer(min((time.monotonic() - started_s) / 3, _LATEST_PRESS_S), press)
    timer.start()
    _run(name, inputs, feedback)
    timer.cancel()
    waited = f"{time.monotonic() - pressed_s[0]:.2f}" if pressed_s else "already over"
    inputs.take(name, results)
    extent = "whole" if results else f"to {watch.progress():.0f} %"
    return name, f"{watch.longest_s:.2f}", watch.place, waited, extent


def _main(pipes: int, names: list[str]) -> None:
    """The same for a generated city. Each algorithm needs those before it that feed it."""
    inputs = city_inputs(_started()[0], pipes)
    for name in names or _CITY_CASES:
        print(*_measured(name, inputs, math.inf), sep=" | ", flush=True)


if __name__ == "__main__":
    _main(int(sys.argv[1]), sys.argv[2:])
