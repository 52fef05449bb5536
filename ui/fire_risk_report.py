"""The report on the fires that the earthquake starts."""

import math

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter
from scipy.special import gammaln, xlogy

from ..processing.translation import tr
from . import palette
from .charts import Chart, finish, new_axes
from .page import Table
from .reports import About, begin, end
from .tables import fixed_column, top
from .wording import amount, fixed, percent, span


def fire_risk_report(nodes: pd.DataFrame, about: About) -> str:
    """`nodes` has the columns of `fire_risk` beside its own."""
    built = nodes[nodes["floor_area_used_m2"] > 0]
    fires = float(built["fires_expected"].sum())
    page = begin(
        tr("Fires after the earthquake"),
        tr("Expect about {} fires on average. The chance of at least one is {}.").format(
            amount(fires), percent(-math.expm1(-fires), 0)
        ),
        tr(
            "These are fires that the earthquake starts, at the median shaking. Their spread "
            "from building to building is not counted."
        ),
        about,
    )
    page.facts(
        [
            (tr("Junctions that serve buildings"), f"{len(built):,}"),
            (tr("Floor area"), f"{fixed(built['floor_area_used_m2'].sum())} m²"),
            (tr("Peak ground acceleration at them"), span(built["pga_g"], "g")),
        ]
    )
    page.heading(tr("How many fires"))
    page.chart(_fire_counts(fires))
    page.note(tr("Fires are taken to start independently of one another (a Poisson distribution)."))
    page.heading(tr("Where a fire is most likely"))
    page.table(_likeliest_fires(built))
    return end(page, about)


def _likeliest_fires(nodes: pd.DataFrame) -> Table:
    worst = top(nodes, nodes["p_fire"])
    return Table(
        words={tr("Junction"): worst["id"]},
        numbers={
            tr("Floor area (m²)"): fixed_column(worst["floor_area_used_m2"]),
            tr("Shaking (g)"): fixed_column(worst["pga_g"], 2),
            tr("Chance of a fire"): (percent(chance, 2) for chance in worst["p_fire"]),
        },
    )


def _fire_counts(expected: float) -> Chart:
    """The Poisson distribution, over all but its remotest counts."""
    axes = new_axes(2.4, tr("Number of fires"), tr("Chance"))
    reach = 4 * math.sqrt(expected)
    counts = np.arange(max(int(expected - reach), 0), int(expected + reach) + 4)
    chances = np.exp(xlogy(counts, expected) - expected - gammaln(counts + 1))
    axes.bar(counts, chances, color=palette.HARM[2])
    axes.xaxis.set_major_locator(MaxNLocator(15, integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlim(counts[0] - 0.6, counts[-1] + 0.6)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0))
    return finish(axes, tr("Chance of each number of fires"))
