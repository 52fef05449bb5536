"""The report on designs for fire flow."""

from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter, ScalarFormatter, StrMethodFormatter

from ..engine.planning.design.fire_flow_design import FireFlowDesign
from ..processing.translation import tr
from . import palette
from .charts import Chart, finish, new_axes
from .page import Page, Table
from .reports import About, begin, end
from .wording import counted, fixed, percent


def design_report(result: FireFlowDesign, about: About) -> str:
    best, hydrants = result.front.iloc[result.suggested], result.hydrants
    text = tr(
        "The network as it stands gives the flow needed at {passing:.0f} of the {all} studied."
    )
    if result.suggested:
        text = tr(
            "Design {number}, at a cost of {cost:,.0f}, gives the flow needed at {passing:.0f} "
            "of the {all} studied."
        )
    passing, studied = len(hydrants) - best["hydrants_short"], counted(len(hydrants), "hydrant")
    page = begin(
        tr("Designs for fire flow"),
        text.format(number=result.suggested, cost=best["cost"], passing=passing, all=studied),
        tr(
            "It is the cheapest that was found among those that lack least flow. The search "
            "does not prove that none is cheaper. Costs are for planning, from a table of "
            "prices by the metre."
        ),
        about,
    )
    before, after, total = result.failing
    page.facts(
        [
            (tr("Main to enlarge (m)"), fixed(best["length_m"])),
            (tr("Boosters"), fixed(best["boosters"])),
            (tr("Of all {:,} hydrants, those short today").format(total), f"{before:,}"),
            (tr("Those short with the design"), f"{after:,}"),
            (tr("Designs tried"), f"{result.designs_tried:,}"),
            (tr("Of them, run in full with water quality"), f"{result.quality_runs:,}"),
        ]
    )
    _hydrants_and_front(page, result)
    page.heading(tr("What the design changes"))
    changes = result.changes[result.changes["design"] == result.suggested]
    numbers = {
        tr("From (mm)"): map(fixed, changes["old_diameter_mm"]),
        tr("To (mm)"): map(fixed, changes["diameter_mm"]),
        tr("Cost"): map(fixed, changes["design_cost"]),
    }
    page.table(Table({tr("Change"): changes["change"], tr("ID"): changes["id"]}, numbers))
    page.heading(tr("Progress of the search"))
    page.chart(_progress(result.hypervolumes))
    page.note(tr("If it still rises at the end, try more generations. Steps come from full runs."))
    return end(page, about)


def _hydrants_and_front(page: Page, result: FireFlowDesign) -> None:
    front, hydrants = result.front, result.hydrants
    page.heading(tr("The hydrants"))
    flows = {
        tr("Weight"): [percent(weight, 0) for weight in hydrants["weight"]],
        tr("Needed (L/s)"): [fixed(flow, 1) for flow in hydrants["required_lps"]],
        tr("Today (L/s)"): [fixed(flow, 1) for flow in result.flows_lps[0]],
        tr("With the design (L/s)"): [
            fixed(flow, 1) for flow in result.flows_lps[result.suggested]
        ],
    }
    page.table(Table({tr("Hydrant"): hydrants["id"]}, flows))
    page.heading(tr("Fire flow, water quality and cost"))
    is_age = front["water_age_h"].notna().any()
    quality = front["water_age_h" if is_age else "chlorine_mg_l"]
    label = tr("Worst water age (hours)") if is_age else tr("Worst chlorine (mg/L)")
    page.chart(_front(front, quality, label, result.suggested))
    numbers = {
        tr("Cost"): map(fixed, front["cost"]),
        tr("Fire flow lacking"): map(percent, front["fire_deficit"]),
        tr("Hydrants short"): map(fixed, front["hydrants_short"]),
        label: [fixed(value, 1 if is_age else 2) for value in quality],
        tr("Main enlarged (m)"): map(fixed, front["length_m"]),
        tr("Boosters"): map(fixed, front["boosters"]),
    }
    page.table(
        Table({tr("Design"): [str(number or tr("Today")) for number in front["design"]]}, numbers)
    )


def _front(front: pd.DataFrame, quality: pd.Series, label: str, suggested: int) -> Chart:
    axes = new_axes(3.6, tr("Cost"), tr("Share of the fire flow that is lacking"))
    cost, deficit = front["cost"].to_numpy(), front["fire_deficit"].to_numpy()
    dots = axes.scatter(
        cost, deficit, 45, quality.to_numpy(), cmap="cividis", edgecolors=palette.INK
    )
    axes.figure.colorbar(dots, ax=axes, label=label, format=ScalarFormatter(useOffset=False))
    ring: dict[str, Any] = {
        "facecolors": "none",
        "edgecolors": palette.HARM[3],
        "label": tr("Design {}").format(suggested),
    }
    axes.scatter(cost[[suggested]], deficit[[suggested]], 200, **ring)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1.0))
    return finish(axes, tr("The Pareto front: fire flow against cost, coloured by water quality"))


def _progress(hypervolumes: list[float]) -> Chart:
    axes = new_axes(2.2, tr("Generation"), tr("Hypervolume"))
    axes.plot(hypervolumes, color=palette.WATER[1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(axes, tr("The hypervolume of each generation"))
