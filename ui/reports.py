"""What every HTML report shares. Each has a module of its own, and runs from `begin` to `end`."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ..engine.analysis.fire_results import FireServiceability
from ..engine.analysis.serviceability import Serviceability
from ..engine.hydraulics.options import SolverKind
from ..engine.planning.rehabilitation import Rehabilitation
from ..processing.translation import tr
from .page import Page
from .wording import model_time

_SOLVERS = {SolverKind.COMPILED: tr("Compiled"), SolverKind.EPANET: "EPANET"}
WHAT_SSI_IS = tr(
    "This is the system serviceability index (SSI): the share of water demand at "
    "junctions that keep the required pressure, just after the earthquake and before "
    "any repair. It is a share of demand, not of customers."
)
WHAT_THE_INTERVAL_IS = tr(
    "Confidence intervals cover the error of sampling alone. They do not cover errors "
    "in the network model, the scenario or the repair rates, which more runs cannot "
    "reduce."
)


@dataclass(frozen=True)
class About:
    """How a result was made: each setting's label and value, and the warnings given."""

    settings: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def without(self, labels: Collection[str]) -> "About":
        return About([each for each in self.settings if each[0] not in labels], self.warnings)


def solving(result: Serviceability | FireServiceability | Rehabilitation) -> list[tuple[str, str]]:
    return [
        (tr("Runs that could not be solved (counted as no service)"), f"{result.unsolved:,}"),
        (tr("Time of the earthquake"), model_time(result.hour)),
        (tr("Solver"), _SOLVERS[result.solver]),
    ]


def begin(title: str, headline: str, meaning: str, about: About) -> Page:
    """Warnings come straight after the headline, where nobody can miss them."""
    page = Page(title)
    page.headline(headline)
    page.paragraph(meaning)
    if about.warnings:
        page.heading(tr("Warnings"))
        page.warnings(about.warnings)
    page.heading(tr("Key figures"))
    return page


def end(page: Page, about: About) -> str:
    if about.settings:
        page.heading(tr("Settings"))
        page.facts(about.settings)
    page.note(tr("Made with QuakeMains."))
    return page.html()
