"""Charts of SSI over the simulated earthquakes."""

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from ..engine.analysis.monte_carlo import Z_95
from ..engine.analysis.serviceability import one_in_ten
from ..engine.array_types import Floats
from ..processing.translation import tr
from . import palette
from .charts import Chart, finish, new_axes

_MOST_POINTS = 1000


def ssi_distribution(ssi_by_run: Floats) -> Chart:
    """A histogram on a fixed scale, so that two scenarios compare."""
    axes = new_axes(
        2.8, tr("Share of demand that keeps its pressure (SSI)"), tr("Share of earthquakes")
    )
    counts, edges = np.histogram(np.clip(ssi_by_run, 0, 1), bins=np.arange(21) / 20)
    axes.bar(edges[:-1] + 0.025, counts / len(ssi_by_run), 0.046, color=palette.WATER[0])
    mean, bad = ssi_by_run.mean(), one_in_ten(ssi_by_run)
    axes.axvline(mean, color=palette.WATER[2], label=tr("Average: {:.1%}").format(mean))
    axes.axvline(
        bad, color=palette.HARM[3], ls="--", label=tr("1 in 10 is at or below {:.1%}").format(bad)
    )
    axes.set_xlim(-0.005, 1.005)
    axes.xaxis.set_major_formatter(PercentFormatter(1.0))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0, decimals=0))
    return finish(axes, tr("Histogram of SSI over the simulated earthquakes"))


def running_estimate(values: Floats) -> tuple[Floats, Floats]:
    """The mean and its 95 % half-width after each run, as `Estimate.of` would give them."""
    runs = np.arange(1, len(values) + 1)
    centred = values - values.mean()  # keeps the sum of squares from cancelling
    mean = np.cumsum(centred) / runs
    squares = np.maximum(np.cumsum(centred**2) - runs * mean**2, 0.0)
    ci95 = Z_95 * np.sqrt(squares / np.maximum(runs - 1, 1) / runs)
    ci95[0] = 1.0
    return mean + values.mean(), ci95


def convergence(ssi_by_run: Floats) -> Chart:
    axes = new_axes(2.8, tr("Earthquakes simulated"), tr("Average SSI so far"))
    mean, ci95 = running_estimate(ssi_by_run)
    shown = np.unique(np.linspace(0, len(mean) - 1, _MOST_POINTS).astype(int))
    low, high = np.maximum(mean - ci95, 0.0)[shown], np.minimum(mean + ci95, 1.0)[shown]
    band = tr("95% confidence interval")
    axes.fill_between(shown + 1, low, high, color=palette.HARM[0], linewidth=0, label=band)
    axes.plot(shown + 1, mean[shown], "o-", color=palette.WATER[2], markevery=[-1])
    settled = slice(len(shown) // 20, None)  # the first few runs swing too widely to set the scale
    margin = max(0.1 * (high[settled].max() - low[settled].min()), 0.001)
    axes.set_ylim(low[settled].min() - margin, high[settled].max() + margin)
    axes.set_xlim(0, 1.02 * len(mean))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0))
    return finish(axes, tr("Average SSI and its confidence interval as the runs accumulate"))
