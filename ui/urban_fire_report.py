"""The report on urban fire risk."""

import math

import pandas as pd

from ..engine.analysis.monte_carlo import Estimate
from ..engine.analysis.urban_fire.results import UrbanFireRisk, top_scenarios
from ..processing.translation import tr
from . import urban_fire_charts as charts
from .page import Page, Table
from .reports import About, begin, end
from .urban_fire_wording import EARTHQUAKES, FIRES, EventWording
from .wording import amount, counted, fixed, percent

_TOP_BUILDINGS = 10


def urban_fire_report(result: UrbanFireRisk, about: About) -> str:
    page = begin(
        tr("Urban fire risk"),
        _headline(result),
        tr(
            "A building that catches fire counts as wholly lost. Spread follows Hamada's "
            "equations and is not calibrated on real fires, so trust comparisons more than "
            "totals. Property is in the currency of the buildings' values."
        ),
        about,
    )
    _totals(page, result)
    _scenarios(page, result)
    _buildings(page, result)
    return end(page, about)


def _headline(result: UrbanFireRisk) -> str:
    losses = result.per_event if result.is_earthquake else result.yearly
    loss = charts.short(float(f"{losses.loss.mean:.2g}"))
    return _wording(result).headline.format(amount(losses.people.mean), loss)


def _wording(result: UrbanFireRisk) -> EventWording:
    return EARTHQUAKES if result.is_earthquake else FIRES


def _totals(page: Page, result: UrbanFireRisk) -> None:
    """The totals, their distributions, and what changes would remove."""
    words, runs = _wording(result), result.scenarios
    facts = [
        (tr("Buildings"), f"{len(result.town):,}"),
        (words.in_a_year, amount(result.events_per_year, 3)),
        (tr("Scenarios simulated"), f"{len(runs):,}"),
        (tr("Scenarios that the precision asked for takes"), f"{result.runs_needed:,}"),
        (tr("Scenarios with failed pipes"), f"{(runs['failed_pipes'] > 0).sum():,}"),
        (tr("Scenarios in which fire spreads"), percent((runs["burnt"] > runs["fires"]).mean())),
        (
            tr("Share of the water asked for that hydrants give"),
            percent(runs["water_share"].mean()),
        ),
    ]
    if result.is_earthquake:
        facts.insert(2, (tr("Fires after one, on average"), amount(runs["fires"].mean())))
    page.facts(facts)
    page.heading(tr("Risk for the whole town"))
    rows = {
        words.in_one: result.per_event,
        words.times_a_year: result.yearly,
        tr("In a year: from {:,} simulated years").format(len(result.years)): result.by_years,
    }
    titles = (tr("People displaced"), tr("Property lost"), tr("Buildings burnt"))
    columns = zip(titles, zip(*rows.values(), strict=True), strict=True)
    page.table(
        Table({tr("Average"): rows}, {title: map(_interval, each) for title, each in columns})
    )
    page.note(
        tr(
            "The yearly rows are Kanta's equations 4.5 and 4.6, on separate fires, and should "
            "agree within their 95% confidence intervals. Those cover the error of sampling "
            "alone."
        )
    )
    page.chart(charts.distribution(runs["people"].to_numpy(), words.people, words.share))
    page.chart(charts.distribution(runs["loss"].to_numpy(), words.loss, words.share))
    page.chart(
        charts.exceedance(result.years["people"].to_numpy(), tr("People displaced in a year"))
    )
    page.chart(charts.exceedance(result.years["loss"].to_numpy(), tr("Property lost in a year")))
    if scores := result.scores:
        page.heading(tr("Risk that changes to the network remove"))
        page.chart(charts.risk_removed(scores))
        numbers = {
            tr("Pipes"): (f"{each.pipes:,}" for each in scores),
            tr("Cost"): (fixed(each.cost) for each in scores),
            tr("People a year"): (_interval(each.removed.people) for each in scores),
            tr("Property a year"): (_interval(each.removed.loss) for each in scores),
            tr("Share of the yearly loss"): (percent(each.share) for each in scores),
            tr("Share of people, in the top scenarios"): (
                percent(each.top_share) for each in scores
            ),
        }
        page.table(Table({tr("Change"): (each.name for each in scores)}, numbers))
        page.note(tr("Each meets the same fires, winds and failures as today's network."))


def _scenarios(page: Page, result: UrbanFireRisk) -> None:
    top = top_scenarios(result.scenarios)
    page.heading(
        tr("Worst simulated earthquakes") if result.is_earthquake else tr("Riskiest scenarios")
    )
    words = {
        tr("No."): top["scenario"].map(str),
        tr("Starts in"): (top["building"] + " " + top["use"]).str.strip(),
        tr("Wind to"): top["wind_towards"],
    }
    numbers = {
        tr("Failed pipes"): top["failed_pipes"].map(fixed),
        tr("Yearly chance"): top["probability"].map(amount),
        tr("People"): top["people"].map(fixed),
        tr("Property (1,000s)"): (top["loss"] / 1000).map(fixed),
        tr("People a year"): top["displaced_per_year"].map(amount),
        tr("Property a year"): top["loss_per_year"].map(fixed),
    }
    if result.is_earthquake:
        numbers = {tr("Fires"): top["fires"].map(fixed)} | numbers
        del (
            numbers[tr("Yearly chance")],
            numbers[tr("People a year")],
            numbers[tr("Property a year")],
        )
    page.table(Table(words, numbers))
    page.heading(tr("Scenario {}").format(result.shown))
    spread = result.spread
    if spread.empty:
        page.paragraph(tr("No fire starts in it."))
        return
    page.paragraph(
        tr(
            "Fire takes {} and displaces {} people. The last building catches fire after {} "
            "minutes."
        ).format(
            counted(len(spread), "building"),
            fixed(spread["occupants"].sum()),
            fixed(spread["lit_min"].max()),
        )
    )
    page.chart(charts.spread_map(result.town, spread))


def _buildings(page: Page, result: UrbanFireRisk) -> None:
    page.heading(tr("Buildings with the greatest expected loss"))
    table: pd.DataFrame = result.town.table[["id", "use"]].join(result.buildings)
    top = table.nlargest(_TOP_BUILDINGS, "loss_per_year")
    numbers = {
        tr("Value"): top["value_used"].map(fixed),
        tr("Yearly chance of burning"): (percent(chance, 2) for chance in top["p_burn"]),
        tr("Expected loss in a year"): top["loss_per_year"].map(fixed),
    }
    page.table(Table({tr("Building"): top["id"], tr("Use"): top["use"]}, numbers))


def _interval(estimate: Estimate) -> str:
    """No more digits than the interval leaves meaningful."""
    if not estimate.ci95 > 0:
        return amount(estimate.mean)
    decimals = 1 - math.floor(math.log10(estimate.ci95))
    mean, ci95 = (round(each, decimals) + 0.0 for each in (estimate.mean, estimate.ci95))
    return f"{fixed(mean, max(decimals, 0))} ± {fixed(ci95, max(decimals, 0))}"
