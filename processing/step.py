"""One run of an algorithm: its inputs, its outputs, its progress and its errors."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)

from ..engine.errors import QuakeMainsError
from ..engine.progress import Progress
from ..ui.reports import About
from .inputs import Inputs
from .outputs.delivery import Outputs
from .relay import Relay
from .translation import tr

Given = ParamSpec("Given")
Item = TypeVar("Item")
Result = TypeVar("Result")

_WRITING_STARTS_AT = 0.9


@dataclass(frozen=True)
class Step:
    """What `Algorithm.execute` works with."""

    inputs: Inputs
    outputs: Outputs
    progress: Progress
    relay: Relay

    def compute(
        self, function: Callable[Given, Result], *arguments: Given.args, **options: Given.kwargs
    ) -> Result:
        """Call the engine on another thread, so that Cancel never waits for it.

        Nothing that is passed may use QGIS, unless it has been through `on_own_thread`.
        """
        return self.progress.abandonable(lambda: function(*arguments, **options))

    def on_own_thread(self, function: Callable[[Item], Result]) -> Callable[[Item], Result]:
        """For the engine to call back. Layers and CRSs belong to the step's own thread."""
        return lambda item: self.relay.ask(lambda: function(item))

    def report(self, html: Callable[[About], str]) -> None:
        """Deliver REPORT. `html` gets the step's settings and warnings, and may not use QGIS."""

        def write(path: Path) -> None:
            about = About(self.inputs.described(), list(self.relay.warnings))
            path.write_text(self.compute(html, about), encoding="utf-8")

        self.outputs.file("REPORT", write)


@contextlib.contextmanager
def running(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> Iterator[Step]:
    """Join feedback to the engine's progress, and turn its errors into QGIS's."""
    relay = Relay(feedback)
    progress = relay.progress
    try:
        inputs = Inputs(algorithm, parameters, context, progress)
        with contextlib.closing(Outputs(inputs, progress.part(_WRITING_STARTS_AT, 1.0))) as outputs:
            outputs.reserve()
            yield Step(inputs, outputs, progress.part(0.0, _WRITING_STARTS_AT), relay)
    except QuakeMainsError as error:
        raise QgsProcessingException(str(error)) from None
    except MemoryError:
        raise QgsProcessingException(
            tr("There is not enough memory. Use fewer runs or threads, or a smaller area.")
        ) from None
    finally:
        relay.close()
