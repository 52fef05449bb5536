"""The plan as an Excel workbook. Text goes into cells typed as text, so none of it is a formula."""

from pathlib import Path

import pandas as pd
from osgeo import gdal, ogr

from ...engine.progress import Progress
from ...ui.layout import findings
from ...ui.layout.study import Options, Result, Study, chosen
from ...ui.layout.type import one_line
from ..layers.gdal_calls import checked
from ..layers.reading import cancellable
from ..translation import tr


def write_plan(
    path: Path, study: Study, plan: Result, options: Options, progress: Progress
) -> None:
    create = gdal.GetDriverByName("XLSX").Create
    book = checked(create, str(path), 0, 0, 0, gdal.GDT_Unknown)
    try:
        _add_sheet(book, tr("Plan"), _pipes(plan, options), progress)
        _add_sheet(book, tr("About"), _about(study, plan, options), progress)
        checked(book.FlushCache)
    finally:
        del book  # closes the file, which a traceback would otherwise hold open
    if not path.is_file():
        raise OSError(tr("The workbook could not be written"))


def _pipes(plan: Result, options: Options) -> pd.DataFrame:
    pipes, units = chosen(plan.table), options.units
    currency = f" ({options.currency})" if options.currency else ""
    always = {
        tr("Order"): pipes["rehab_rank"],
        tr("Pipe"): pipes["id"],
        tr("From node"): pipes["from_node"],
        tr("To node"): pipes["to_node"],
        tr("Material"): pipes["material"],
        units.diameter.column(tr("Diameter")): (pipes["diameter_mm"] / units.diameter.size).round(
            2
        ),
        units.length.column(tr("Length")): (pipes["length_m"] / units.length.size).round(2),
        tr("Cost") + currency: pipes["rehab_cost"].round(2),
        tr("Cost so far") + currency: pipes["rehab_cost"].cumsum(skipna=False).round(2),
    }
    if_known = {
        tr("Gain (percentage points)"): (100 * pipes["rehab_gain"]).round(4),
        tr("Demand that keeps service (%)"): (100 * pipes["rehab_ssi"]).round(4),
        tr("Year"): pipes["rehab_year"],
    }
    return pd.DataFrame(always | {k: v for k, v in if_known.items() if v.notna().any()})


def _about(study: Study, plan: Result, options: Options) -> pd.DataFrame:
    rows = [
        (tr("Title"), options.title),
        (tr("The plan"), findings.joined(findings.plan(study, options), findings.gain(study))),
        *((tr("Take care"), caution) for caution in options.cautions),
        *((each.title, f"{each.origin()}. {each.described()}") for each in plan.history.records),
    ]
    return pd.DataFrame(rows, columns=[tr("Item"), tr("Value")])


def _add_sheet(book: gdal.Dataset, name: str, table: pd.DataFrame, progress: Progress) -> None:
    sheet = checked(book.CreateLayer, name, None, ogr.wkbNone)
    for title, values in table.items():
        kind = ogr.OFTReal if pd.api.types.is_float_dtype(values) else ogr.OFTString
        checked(sheet.CreateField, ogr.FieldDefn(one_line(str(title)), kind))
    for row in cancellable(table.itertuples(index=False), progress):
        feature = ogr.Feature(sheet.GetLayerDefn())
        for column, value in enumerate(row):
            if pd.notna(value):
                feature.SetField(column, one_line(value) if isinstance(value, str) else value)
        checked(sheet.CreateFeature, feature)
