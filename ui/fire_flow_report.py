"""The report on available fire flow."""

import pandas as pd

from ..engine.analysis.hydrants.fire_flow import FireFlow
from ..processing.translation import tr
from . import tables
from .charts import Chart, finish, name_bars, new_axes
from .hydrant_legends import NFPA
from .page import Page, Table
from .reports import WHAT_THE_INTERVAL_IS, About, begin, end
from .wording import counted, fixed, model_time, percent

_NOUNS = {
    "junction": (tr("Junction"), tr("Number of junctions")),
    "hydrant": (tr("Hydrant"), tr("Number of hydrants")),
}


def fire_flow_report(ids: pd.Series, noun: str, result: FireFlow, about: About) -> str:
    """`noun` says what was tested: a junction or a hydrant."""
    tested = result.hydrants.assign(id=ids).dropna(subset="fire_flow_lps")
    page = begin(
        tr("Available fire flow"),
        tr("The flow needed is available at {:,.0f} of {}.").format(
            tested["fire_flow_ok"].sum(), counted(len(tested), noun)
        ),
        tr(
            "Each is opened alone, on top of customers' demand, until its pressure falls to the "
            "required one. Tanks stay at their levels, so this does not say how long the flow "
            "lasts."
        ),
        about,
    )
    facts = [
        (tr("Median flow available (L/s)"), fixed(tested["fire_flow_lps"].median())),
        (tr("Time of the tests"), model_time(result.hour)),
    ]
    if result.passing_after:
        facts.append(
            (tr("Give it just after the earthquake"), tables.estimate(result.passing_after))
        )
    page.facts(facts)
    _classes_and_worst(page, tested, noun)
    if result.passing_after:
        page.note(WHAT_THE_INTERVAL_IS)
    return end(page, about)


def _classes_and_worst(page: Page, tested: pd.DataFrame, noun: str) -> None:
    """`tested` has `id` and the fields of fire flow."""
    page.heading(tr("By NFPA 291 class"))
    page.chart(_classes(tested, noun))
    page.heading(tr("Farthest short of the flow needed"))
    worst = tables.top(tested, 1 - tested["fire_flow_lps"] / tested["fire_flow_needed_lps"])
    page.table(
        _flows(worst, noun, tr("Pressure with no fire (m)"), worst["static_pressure_m"].map(fixed))
    )
    if tested["p_fire_flow"].notna().any():
        page.heading(tr("Enough today, but least likely to be after the earthquake"))
        worst = tables.top(tested, tested["fire_flow_ok"] * (1 - tested["p_fire_flow"]))
        chances = worst["p_fire_flow"].map(lambda chance: percent(chance, 0))
        page.table(_flows(worst, noun, tr("Chance of enough afterwards"), chances))


def _flows(rows: pd.DataFrame, noun: str, title: str, last: pd.Series) -> Table:
    return Table(
        {_NOUNS[noun][0]: rows["id"], tr("Limited by the pressure at"): rows["limiting_node"]},
        {
            tr("Available (L/s)"): (fixed(flow, 1) for flow in rows["fire_flow_lps"]),
            tr("Needed (L/s)"): (fixed(flow, 1) for flow in rows["fire_flow_needed_lps"]),
            title: last,
        },
    )


def _classes(tested: pd.DataFrame, noun: str) -> Chart:
    axes = new_axes(2.2, _NOUNS[noun][1])
    counts = [int((tested["nfpa_class"] == name).sum()) for name in NFPA]
    bars = axes.barh(range(len(NFPA)), counts, 0.65, color=[colour for _, colour in NFPA.values()])
    axes.bar_label(bars, [f"{count:,}" for count in counts], padding=3)
    name_bars(axes, [label.split(" (")[0] for label, _ in NFPA.values()])
    axes.set_xlim(0, 1.1 * max(*counts, 1))
    return finish(axes, tr("The number in each class"))
