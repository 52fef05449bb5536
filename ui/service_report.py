"""The report on water service just after the earthquake."""

import pandas as pd

from ..engine.analysis.serviceability import Serviceability, one_in_ten
from ..engine.network.model import Network
from ..processing.translation import tr
from . import service_charts as charts
from .page import Table
from .reports import WHAT_SSI_IS, WHAT_THE_INTERVAL_IS, About, begin, end, solving
from .tables import estimate, fixed_column, top
from .wording import amount, counted, interval, percent

_FEW_RUNS = 100


def serviceability_report(network: Network, result: Serviceability, about: About) -> str:
    page = begin(
        tr("Water service after the earthquake"),
        tr("On average, {} of water demand keeps its pressure ({}).").format(
            percent(result.ssi.mean), _confidence(interval(result.ssi), result.runs)
        ),
        tr(
            "{} Without damage it is {}. In the worst 1 in 10 simulated earthquakes it is "
            "{:.1%} or less."
        ).format(WHAT_SSI_IS, percent(result.ssi_intact), one_in_ten(result.ssi_by_run)),
        about,
    )
    page.facts(
        [
            (tr("Demand that keeps its pressure (SSI)"), estimate(result.ssi)),
            (tr("Demand delivered, at any pressure"), estimate(result.delivered)),
            (tr("Leaks and breaks in an earthquake, on average"), amount(result.repairs_mean)),
            (tr("Breaks among them"), amount(result.breaks_mean)),
            (tr("Tanks and pumps out of service, on average"), amount(result.failures_mean)),
            (tr("Earthquakes simulated"), f"{result.runs:,}"),
            *solving(result),
        ]
    )
    page.heading(tr("How much one earthquake differs from another"))
    page.chart(charts.ssi_distribution(result.ssi_by_run))
    page.note(tr("Every run is the same scenario, with its own shaking and its own damaged pipes."))
    page.heading(tr("Junctions where most demand loses service"))
    page.table(_worst_junctions(result.nodes.assign(id=network.nodes["id"])))
    page.heading(tr("Were there enough runs?"))
    page.chart(charts.convergence(result.ssi_by_run))
    page.note(tr("Four times the runs halve the band. {}").format(WHAT_THE_INTERVAL_IS))
    return end(page, about)


def _confidence(bounds: str, runs: int) -> str:
    """The normal approximation behind the interval is poor on few runs."""
    name = (
        tr("95% confidence")
        if runs >= _FEW_RUNS
        else tr("rough, from {}").format(counted(runs, "run"))
    )
    return f"{name}: {bounds}" if bounds else name


def _worst_junctions(nodes: pd.DataFrame) -> Table:
    """By demand times the chance of losing it: each one's part in the shortfall of SSI."""
    weight = nodes["required_lps"] if nodes["required_lps"].any() else 1.0
    worst = top(nodes, weight * (1 - nodes["p_served"]))
    return Table(
        words={tr("Junction"): worst["id"]},
        numbers={
            tr("Demand (L/s)"): map(amount, worst["required_lps"]),
            tr("Chance of losing service"): map(percent, 1 - worst["p_served"]),
            tr("Demand delivered"): map(percent, worst["delivered_share"]),
            tr("Pressure without damage (m)"): fixed_column(worst["intact_pressure_m"], 1),
            tr("Average pressure after (m)"): fixed_column(worst["pressure_m"], 1),
        },
    )
