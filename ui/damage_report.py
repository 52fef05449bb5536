"""The report on the pipe damage to expect."""

import numpy as np
import pandas as pd

from ..processing.translation import tr
from . import palette
from .charts import Chart, finish, name_bars, new_axes
from .page import Table
from .reports import About, begin, end
from .tables import fixed_column, top
from .wording import amount, percent, span

_MOST_BARS = 8


def pipe_damage_report(links: pd.DataFrame, about: About) -> str:
    """`links` has the columns of `pipe_damage` beside its own."""
    pipes = _with_expected_repairs(links[links["type"] == "pipe"])
    by_material = _totals_by_material(pipes)
    leaks, breaks, length_km = pipes["leaks"].sum(), pipes["breaks"].sum(), pipes["length_km"].sum()
    from_ground = (pipes["ground_repairs_per_km"] * pipes["length_km"]).sum()
    page = begin(
        tr("Pipe damage"),
        tr("Expect about {} repairs in {} km of pipe: {} leaks and {} breaks.").format(
            amount(leaks + breaks), amount(length_km), amount(leaks), amount(breaks)
        ),
        tr(
            "These are averages at the median shaking. One earthquake can shake much harder "
            "or softer than the median, and cause several times as many repairs or far fewer."
        ),
        about,
    )
    page.facts(
        [
            (tr("Pipes"), f"{len(pipes):,}"),
            (tr("Peak ground velocity along them"), span(pipes["pgv_cms"], "cm/s")),
            (tr("Pipes expected to be damaged"), amount(pipes["p_damage"].sum())),
            (tr("Repairs from ground failure"), amount(from_ground) if from_ground else tr("None")),
            *_crossings(pipes),
        ]
    )
    page.heading(tr("By material"))
    page.chart(_repairs_by_material(_largest_and_rest(by_material)))
    page.table(_materials(by_material))
    page.heading(tr("Pipes most likely to be damaged"))
    page.table(_likeliest_damage(pipes))
    return end(page, about)


def _crossings(pipes: pd.DataFrame) -> list[tuple[str, str]]:
    if "crosses_fault" not in pipes or pipes["crosses_fault"].isna().all():
        return []
    count = f"{int(pipes['crosses_fault'].sum()):,}"
    return [(tr("Pipes that cross the fault (its offset is not in these figures)"), count)]


def _with_expected_repairs(pipes: pd.DataFrame) -> pd.DataFrame:
    """Add `length_km` and the expected `leaks` and `breaks`, each a Poisson process."""
    length_km = pipes["length_m"] / 1000
    repairs = pipes["repairs_per_km"] * length_km
    with np.errstate(divide="ignore"):  # a chance of 1 leaves only the bound
        breaks = np.minimum(-np.log1p(-pipes["p_break"]), repairs)
    return pipes.assign(length_km=length_km, leaks=repairs - breaks, breaks=breaks)


def _totals_by_material(pipes: pd.DataFrame) -> pd.DataFrame:
    """Indexed by material, with the most repairs first."""
    totals = pipes.groupby(_material_names(pipes))[["length_km", "leaks", "breaks"]].sum()
    return totals.iloc[np.argsort(-(totals["leaks"] + totals["breaks"]).to_numpy(), kind="stable")]


def _largest_and_rest(totals: pd.DataFrame) -> pd.DataFrame:
    """Few enough rows for a chart."""
    if len(totals) <= _MOST_BARS:
        return totals
    rest = totals.iloc[_MOST_BARS - 1 :].sum().to_frame(tr("All others")).T
    return pd.concat([totals.iloc[: _MOST_BARS - 1], rest])


def _materials(totals: pd.DataFrame) -> Table:
    repairs = totals["leaks"] + totals["breaks"]
    return Table(
        words={tr("Material"): totals.index},
        numbers={
            tr("Length (km)"): fixed_column(totals["length_km"], 1),
            tr("Expected leaks"): fixed_column(totals["leaks"], 2),
            tr("Expected breaks"): fixed_column(totals["breaks"], 2),
            tr("Repairs per km"): fixed_column(repairs / totals["length_km"], 3),
        },
    )


def _likeliest_damage(pipes: pd.DataFrame) -> Table:
    worst = top(pipes, pipes["p_damage"])
    return Table(
        words={tr("Pipe"): worst["id"], tr("Material"): _material_names(worst)},
        numbers={
            **_size(worst),
            tr("Shaking (cm/s)"): fixed_column(worst["pgv_cms"]),
            tr("Chance of damage"): map(percent, worst["p_damage"]),
            tr("Chance of a break"): map(percent, worst["p_break"]),
        },
    )


def _material_names(pipes: pd.DataFrame) -> pd.Series:
    return pipes["material"].replace("", tr("Not given"))


def _size(pipes: pd.DataFrame) -> dict[str, list[str]]:
    return {
        tr("Diameter (mm)"): fixed_column(pipes["diameter_mm"]),
        tr("Length (m)"): fixed_column(pipes["length_m"]),
    }


def _repairs_by_material(totals: pd.DataFrame) -> Chart:
    """`totals` is indexed by material, and has the expected `leaks` and `breaks`."""
    axes = new_axes(1.2 + 0.3 * len(totals), tr("Expected number"))
    rows, leaks, breaks = (
        range(len(totals)),
        totals["leaks"].to_numpy(),
        totals["breaks"].to_numpy(),
    )
    axes.barh(rows, breaks, 0.65, color=palette.HARM[3], label=tr("Breaks"))
    axes.barh(rows, leaks, 0.65, left=breaks, color=palette.HARM[1], label=tr("Leaks"))
    name_bars(axes, list(totals.index))
    axes.set_xlim(0, 1.05 * (leaks + breaks).max(initial=0.0) or 1.0)
    return finish(axes, tr("Expected leaks and breaks by pipe material"))
