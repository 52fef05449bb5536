"""A table of the districts, and then a page for each."""

import pandas as pd
from qgis.core import QgsExpressionContextUtils

from ...processing.translation import tr
from ..wording import percent
from . import lists
from . import type as types
from .district_layers import DISTRICT_VARIABLE
from .grid import add_table
from .layers import Layers, View
from .legend import Legend
from .maps import add_map
from .sheet import Sheet
from .study import Districts, Options, Study

MOST_PAGES = 60
# What a district's map shows: service and the plan, or failing both, the first of the others.
_TOGETHER: tuple[str, ...] = ("service", "plan")
_ALONE: tuple[str, ...] = (
    *("damage", "fire", "fire_supply", "breaks"),
    *("fire_flow", "urban_fire", "hardening", "design"),
)
_LINES = ("plan", "damage", "breaks", "hardening", "design")


def add_districts(
    sheet: Sheet,
    study: Study,
    districts: Districts,
    options: Options,
    layers: Layers,
    legends: dict[str, Legend],
    view: View,
) -> None:
    figures = districts.figures
    sheet.new_page(tr("By district"))
    note = tr("A pipe that crosses a boundary is shared by length. Nothing is counted twice.")
    sheet.text(note, types.NOTE)
    keys = [key for key in _TOGETHER if key in layers] or [k for k in _ALONE if k in layers][:1]
    keyed, rows = [layers[key] for key in keys], [legends[key] for key in keys]
    under = [layers["mains"]] if "mains" in layers and keys[-1] not in _LINES else []
    overview = [layers["districts"], keyed[0], *([layers["mains"]] if "mains" in layers else [])]
    frame = add_map(sheet, overview, rows[:1], view, options.units)
    frame.setId(tr("Districts"))
    QgsExpressionContextUtils.setLayoutItemVariable(frame, DISTRICT_VARIABLE, -1)
    add_table(sheet, lists.districts(figures, options), may_run_on=True)
    for number, outline in enumerate(districts.outlines[:MOST_PAGES]):
        sheet.new_page(figures["name"].iloc[number])
        if finding := _finding(study, figures.iloc[number]):
            sheet.text(finding)
        extent = outline.boundingBox()
        if extent.intersects(view.extent):  # a rural district can be far larger than its mains
            extent = extent.intersect(view.extent.buffered(0.05 * view.extent.width()))
        drawn = [layers["veil"], *keyed, *under]
        frame = add_map(sheet, drawn, rows, View(view.crs, extent), options.units)
        frame.setId(tr("District {}").format(number + 1))
        QgsExpressionContextUtils.setLayoutItemVariable(frame, DISTRICT_VARIABLE, number)
        add_table(sheet, lists.districts(figures.iloc[[number]], options), may_run_on=True)


def _finding(study: Study, district: pd.Series) -> str:
    if pd.isna(district["lost_share"]):
        return ""
    text = tr("Here {} of the demand loses service, against {} in the whole network.")
    return text.format(percent(district["lost_share"]), percent(1 - study.ssi()))
