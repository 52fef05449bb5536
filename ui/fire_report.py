"""The report on supply to fires and customers."""

from ..engine.analysis.fire_results import FireServiceability
from ..engine.analysis.fire_study import FIRST_HOURS
from ..engine.network.model import Network
from ..processing.translation import tr
from . import fire_charts, tables
from .page import Page, Table
from .reports import WHAT_THE_INTERVAL_IS, About, begin, end, solving
from .wording import amount, counted, fixed, percent, points


def fire_serviceability_report(network: Network, result: FireServiceability, about: About) -> str:
    both, hourly = result.cases["both"], result.hourly
    first, whole = (
        counted(hours, "hour") for hours in (min(FIRST_HOURS, len(hourly)), len(hourly))
    )
    to_fires = tr("Fires get {share} of the water that they need in the first {hours}.")
    if not hourly["fire_needed_m3"].head(FIRST_HOURS).any():
        to_fires = tr("No fire started in the first {hours}.")
    to_fires = to_fires.format(share=percent(both.fire_water_8h.mean, 0), hours=first)
    to_customers = tr("Customers get {share} of theirs over {hours}.").format(
        share=percent(both.delivered.mean, 0), hours=whole
    )
    page = begin(
        tr("Water for fires after the earthquake"),
        f"{to_fires} {to_customers}",
        tr(
            "These are averages over the simulated earthquakes. No valve is shut and nothing "
            "is repaired, so leaks drain the tanks. Fires do not spread."
        )
        + (
            " " + tr("The figures are with the changes that were given.")
            if "unchanged" in result.cases
            else ""
        ),
        about,
    )
    people = hourly["people_without_water"]
    page.facts(
        [
            (tr("Fires in an earthquake, on average"), amount(result.fires_mean)),
            (tr("Of them, those that start within {}").format(whole), amount(both.fires)),
            (
                tr("Of those, the ones that lack flow or pressure at some time"),
                amount(both.fires_unfed),
            ),
            (
                tr("Water to fires in the first {}").format(first),
                tables.estimate(both.fire_water_8h),
            ),
            (
                tr("The same, if an hour with no fire counts as 100% (Li)"),
                tables.estimate(both.fire_supply_8h),
            ),
            (
                tr("Customers' demand delivered over {}").format(whole),
                tables.estimate(both.delivered),
            ),
            *(
                [(tr("People without water in the worst hour"), fixed(people.max()))]
                if people.notna().any()
                else []
            ),
            (tr("Leaks and breaks in an earthquake, on average"), amount(result.repairs_mean)),
            (tr("Earthquakes simulated"), f"{result.runs:,}"),
            *solving(result),
        ]
    )
    if "unchanged" in result.cases:
        page.heading(tr("What the changes gain"))
        page.facts(
            [
                (
                    tr("Firefighting supply in the first {} (Li)").format(first),
                    points(result.fire_supply_gain),
                ),
                (tr("Customers' demand delivered"), points(result.delivered_gain)),
            ]
        )
        page.note(tr("With and without them, the network meets the same earthquakes and fires."))
    _fires(page, network, result)
    _customers(page, result)
    page.note(WHAT_THE_INTERVAL_IS)
    return end(page, about)


def _fires(page: Page, network: Network, result: FireServiceability) -> None:
    page.heading(tr("Water for fires, hour by hour"))
    page.chart(fire_charts.fire_water(result.hourly))
    burning = ("both", "fire_only", "unchanged")
    bands = {name: case.fire_supply for name, case in result.cases.items() if name in burning}
    page.chart(fire_charts.shares_by_hour(bands, tr("Firefighting supply")))
    page.note(tr("This line recovers because fires become rare, not because the network does."))
    page.heading(tr("Where a fire that cannot be fed is most likely"))
    nodes = result.nodes.assign(id=network.nodes["id"])
    worst = tables.top(nodes, nodes["p_unfed_fire"])
    numbers = {
        tr("Chance of such a fire"): (percent(each, 2) for each in worst["p_unfed_fire"]),
        tr("Chance that a fire there is not fed"): (
            percent(each, 0) for each in worst["p_unfed_if_fire"]
        ),
    }
    page.table(Table({tr("Junction"): worst["id"]}, numbers))


def _customers(page: Page, result: FireServiceability) -> None:
    page.heading(tr("Water for customers, hour by hour"))
    bands = {name: case.service for name, case in result.cases.items()}
    page.chart(fire_charts.shares_by_hour(bands, tr("Share of demand delivered")))
    page.note(tr("All cases meet the same earthquakes. The bands are 95% confidence intervals."))
    cases = {
        label: result.cases[name]
        for name, (label, *_) in fire_charts.CASES.items()
        if name in bands
    }
    numbers = {
        tr("Delivered to customers"): [tables.estimate(case.delivered) for case in cases.values()],
        tr("Water to fires in the first hours"): [
            tables.estimate(case.fire_water_8h) if case.fires else tr("No fires")
            for case in cases.values()
        ],
    }
    page.table(Table({tr("Case"): list(cases)}, numbers))
    for name, label in (
        ("people_without_water", tr("People without water")),
        ("stored_m3", tr("In tanks (m³)")),
    ):
        if (result.hourly[name] > 0).any():
            page.chart(fire_charts.amount_by_hour(result.hourly[name], label))
