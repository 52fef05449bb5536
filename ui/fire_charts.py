"""Charts of the hours after an earthquake."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from ..engine.analysis.fire_results import Band
from ..processing.translation import tr
from . import palette
from .charts import Chart, finish, new_axes

# Each case's label, colour and dashes.
CASES = {
    "neither": (tr("Neither"), palette.GREY, ":"),
    "fire_only": (tr("Fires only"), palette.HARM[2], "--"),
    "damage_only": (tr("Damage only"), palette.WATER[1], "--"),
    "unchanged": (tr("Both, without the changes"), palette.HARM[1], "-"),
    "both": (tr("Damage and fires"), palette.HARM[4], "-"),
}


def shares_by_hour(bands: Mapping[str, Band], label: str) -> Chart:
    """A line for each case, in its 95 % confidence band."""
    axes = _hour_axes(3.2, len(bands["both"].mean), label)
    for case, (name, colour, dashes) in CASES.items():
        if case in bands:
            mean, ci95 = bands[case]
            middles = np.arange(len(mean)) + 0.5
            low, high = np.maximum(mean - ci95, 0), np.minimum(mean + ci95, 1)
            axes.fill_between(middles, low, high, color=colour, alpha=0.15, linewidth=0)
            marker = "o" if len(mean) < 10 else ""
            axes.plot(middles, mean, dashes, marker=marker, color=colour, label=name)
    axes.set_ylim(min(axes.get_ylim()[0], 0.9), 1.005)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0, decimals=0))
    return finish(axes, tr("{}, hour by hour").format(label), columns=3 if len(bands) > 4 else 4)


def fire_water(hourly: pd.DataFrame) -> Chart:
    """Li's Figure 7, with the part that is delivered."""
    axes = _hour_axes(2.6, len(hourly), tr("Average flow (L/s)"))
    middles = hourly["hour"].to_numpy() - 0.5
    needed, got = (hourly[f"fire_{name}_m3"].to_numpy() / 3.6 for name in ("needed", "delivered"))
    axes.bar(middles, got, 0.85, color=palette.WATER[1], label=tr("Delivered to fires"))
    axes.bar(
        middles, needed - got, 0.85, got, color=palette.HARM[2], label=tr("Needed, not delivered")
    )
    axes.set_ylim(0, 1.05 * needed.max() or 1.0)
    return finish(axes, tr("The flow that fires need and get, hour by hour"))


def amount_by_hour(values: pd.Series, label: str) -> Chart:
    axes = _hour_axes(2.2, len(values), label)
    axes.bar(np.arange(len(values)) + 0.5, values.to_numpy(), 0.85, color=palette.WATER[0])
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return finish(axes, tr("{}, hour by hour").format(label))


def _hour_axes(height_in: float, hours: int, label: str) -> Axes:
    axes = new_axes(height_in, tr("Hours after the earthquake"), label)
    axes.set_xlim(0, hours)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 1.2, 2, 2.4, 6, 10]))
    return axes
