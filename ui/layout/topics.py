"""A page for each analysis: what it found, its map, and the worst cases as far as they fit."""

from ...processing.translation import tr
from ..page import Table
from . import figures, findings, lists
from . import type as types
from .findings import joined
from .fire_topics import fire_topics
from .grid import ROW_MM, add_table
from .layers import Layers, View, number_features
from .legend import Legend
from .maps import add_map
from .sheet import Sheet
from .study import Options, Result, Study, chosen
from .topic import Topic


def add_topics(
    sheet: Sheet,
    study: Study,
    options: Options,
    layers: Layers,
    legends: dict[str, Legend],
    view: View,
) -> None:
    for topic in _topics(study, options):
        sheet.new_page(topic.heading)
        if topic.finding:
            sheet.text(topic.finding)
        sheet.text(topic.how_to_read, types.NOTE, after=3)
        drawn, legend = [layers[key] for key in topic.layers if key in layers], legends[topic.keyed]
        shown = view.widened(legend.layer) if topic.keyed == "shaking" else view
        add_map(sheet, drawn, [legend], shown, options.units)
        if topic.table:
            if lists.ON_THE_MAP in (words := topic.table[1].words):
                number_features(legend.layer, list(list(words.values())[1]))
            add_table(sheet, topic.table[1], topic.table[0])
    if study.plan and not chosen(study.plan.table).empty:
        _add_priorities(sheet, study.plan, options)


def _topics(study: Study, options: Options) -> list[Topic]:
    units, topics = options.units, []

    def add(heading: str, finding: str, how: str, key: str, table: tuple[str, Table]) -> None:
        under = () if key in ("damage", "breaks", "plan") else ("mains",)
        topics.append(Topic(heading, finding, how, (key, *under), key, table))

    if study.shaking:
        how = tr(
            "Colours show the median peak velocity of the ground, which is what strains buried "
            "pipes. One earthquake can shake a place much harder or softer than the median."
        )
        finding = findings.shaking(study, options)
        exposed = None
        if study.damage:
            exposed = tr("Pipe in each class"), lists.by_shaking(study.damage.pipes(), units)
        drawn = ("network", "shaking")
        topics.append(Topic(tr("Shaking"), finding, how, drawn, "shaking", exposed))
    if study.damage:
        how = tr(
            "Darker pipes need more repairs for their length; wider lines are larger pipes. Nobody "
            "can say which ones will fail."
        )
        table = tr("By material"), lists.by_material(study.damage.pipes(), units)
        add(tr("Pipe damage"), findings.damage(study, options), how, "damage", table)
    if study.service:
        how = tr(
            "Each dot is a junction of mains, and stands for the customers around it. Larger, "
            "darker dots are more likely to lose service just after the earthquake."
        )
        table = tr("Where most demand is at risk"), lists.worst_service(study.service.table, units)
        add(tr("Loss of service"), findings.service(study), how, "service", table)
    if study.fire:
        how = tr(
            "Each dot stands for the buildings around a junction. The map shows where fires "
            "start, not how far they spread."
        )
        table = tr("Where a fire is most likely"), lists.likeliest_fires(study.fire.table, units)
        add(tr("Fire risk"), findings.fires(study), how, "fire", table)
    if study.fire_supply:
        how = tr(
            "Darker dots are where a fire would more often lack flow or pressure at some time. "
            "Larger dots are where such a fire is more likely."
        )
        heading = tr("Where a fire that cannot be fed is most likely")
        table = heading, lists.unfed_fires(study.fire_supply.table)
        add(tr("Water for fires"), findings.fire_supply(study), how, "fire_supply", table)
    topics += fire_topics(study, options)
    if study.breaks:
        how = tr(
            "Each pipe is broken in turn, with the rest of the network whole. The map shows the "
            "harm that the break would do, not how likely it is."
        )
        table = tr("The worst pipes to lose"), lists.worst_breaks(study.breaks.table, units)
        add(tr("If one pipe breaks"), findings.breaks(study), how, "breaks", table)
    if study.plan:
        how = tr("Numbers give the order of work. Wider lines are larger pipes.")
        finding = joined(findings.plan(study, options), findings.gain(study))
        table = tr("What is replaced"), lists.replaced(chosen(study.plan.table), options)
        add(tr("The replacement plan"), finding, how, "plan", table)
    return topics


def _add_priorities(sheet: Sheet, plan: Result, options: Options) -> None:
    points, pipes = figures.budget_points(plan), chosen(plan.table)
    if len(points) > 1 and points["cost"].iloc[-1] > 0:
        sheet.new_page(tr("What the money buys"))
        if len(points) > 2:
            text = tr(
                "Pipes go in the order of work. To spend less, stop earlier. Dots were simulated."
            )
            sheet.text(text)
        else:
            sheet.text(tr("Only the whole plan was scored, so the dotted line is not a forecast."))
        sheet.figure(figures.budget_curve(points, options.currency))
        sheet.subheading(tr("Priority pipes"))
    else:
        sheet.new_page(tr("Priority pipes"))
    count = int((sheet.room() - 30) / ROW_MM)
    add_table(sheet, lists.order_of_work(pipes.head(count), options), may_run_on=True)
    notes = []
    if len(pipes) > count:
        text = tr("These are the first {:,} of {:,} pipes. The plan's spreadsheet lists them all.")
        notes.append(text.format(count, len(pipes)))
    if pipes["rehab_gain"].notna().any():
        notes.append(tr("Gain is an estimate, in percentage points of demand that keeps service."))
    if pipes["rehab_rank"].dropna().duplicated().any():
        notes.append(tr("Pipes with the same number are replaced together."))
    if notes:
        sheet.text(joined(*notes), types.NOTE)
