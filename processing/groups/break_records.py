"""A utility's records of everyday breaks: a table with pipes' ids, or points on the pipes."""

import numpy as np
import pandas as pd
from qgis.core import QgsVectorLayer

from ... import compat
from ...engine.errors import InputError
from ...engine.network.nearest import nearest_on_paths
from ...engine.tables.cells import cell_text, letters
from .. import parameters
from ..inputs import Inputs
from ..layers.cells import layer_table
from ..layers.planes import Plane
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr
from .tables import read_table, table_parameter

_PIPE_NAMES = ("link_id", "pipe_id", "pipe", "link", "main_id", "asset_id")
_DATE_NAMES = ("date", "break_date", "year", "break_year", "repair_date", "failure_date")
_SNAP_M = 50.0


def record_parameters() -> list[Parameter]:
    """BREAKS, BREAK_ID_FIELD, BREAK_DATE_FIELD, FIRST_YEAR and LAST_YEAR."""
    breaks = table_parameter(
        "BREAKS",
        tr("Break records"),
        tr(
            "A row for each past break, with its pipe's id in link_id and its date or year; or "
            "points, which go to the nearest pipe. Without records, rates by material are used."
        ),
        optional=True,
    )
    fields = [
        parameters.field(name, label, tr("If it is not found by its name."), "BREAKS")
        for name, label in (
            ("BREAK_ID_FIELD", tr("Their field of pipe ids")),
            ("BREAK_DATE_FIELD", tr("Their field of dates")),
        )
    ]
    why = tr("By default it comes from the dates. Leave out a year that is only partly recorded.")
    years = [
        parameters.number(name, label, why, default=None, limits=(1800, 2200), decimals=0)
        for name, label in (
            ("FIRST_YEAR", tr("First year of the records")),
            ("LAST_YEAR", tr("Last year of the records")),
        )
    ]
    return [breaks, *map(advanced, (*fields, *years))]


def read_records(inputs: Inputs, links: Layer, table: pd.DataFrame) -> pd.DataFrame | None:
    """`link_id` and `date`, by the rows that the user sees. `table` is the links', typed."""
    chosen = [inputs.text(name) for name in ("BREAK_ID_FIELD", "BREAK_DATE_FIELD")]
    hints = (*_PIPE_NAMES, "id", *_DATE_NAMES)
    given = read_table(inputs, "BREAKS", list(filter(None, chosen)), hints=hints)
    if given is None:
        return None
    source = inputs.map_layer("BREAKS")
    points = None
    if isinstance(source, QgsVectorLayer) and source.geometryType() == compat.POINT_GEOMETRY:
        points = inputs.layer("BREAKS")
        if len(points.geometries) != len(given):
            given = layer_table(points)
    # A point's own id is most likely its serial number, which could be some pipe's id too.
    ids = _column(given, chosen[0], _PIPE_NAMES if points else (*_PIPE_NAMES, "id"))
    if ids is None and points is None:
        raise InputError(
            tr("The break records need a column link_id, to say which pipe broke; or be points.")
        )
    dates = _column(given, chosen[1], _DATE_NAMES)
    records = pd.DataFrame({"link_id": ids, "date": dates}, given.index)
    records = records.assign(**{name: records[name].map(cell_text) for name in records})
    if points is not None:
        _snap(records, points, links, table, inputs)
    return records


def _column(table: pd.DataFrame, chosen: str, names: tuple[str, ...]) -> pd.Series | None:
    wanted = [letters(name) for name in ([chosen] if chosen else names)]
    return next((table[t] for name in wanted for t in table if letters(t) == name), None)


def _snap(
    records: pd.DataFrame, points: Layer, links: Layer, table: pd.DataFrame, inputs: Inputs
) -> None:
    plane = Plane.of_links(table, links)
    pipes = table[table["type"].str.lower().isin(("pipe", ""))].sort_values("id")
    paths = plane.lines_in_metres(list(pipes["path"]), links.crs)
    points_m = plane.metres(points.points(), points.crs)
    unnamed = np.flatnonzero(records["link_id"] == "")
    rows, _, distances_m = nearest_on_paths(paths, points_m[unnamed], inputs.progress)
    is_near = distances_m <= _SNAP_M
    records.loc[records.index[unnamed[is_near]], "link_id"] = pipes["id"].to_numpy()[rows[is_near]]
