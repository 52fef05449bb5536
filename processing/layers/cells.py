"""A layer's attributes as the cells of a user's table, and its fields by their usual names."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from qgis.PyQt.QtCore import QDate, QDateTime

from ...engine.array_types import Flags, Floats
from ...engine.network.user_fields import as_marks
from ...engine.tables.cells import cell_text, letters
from ...engine.tables.numbers import numbers_in
from ..translation import tr
from .reading import Layer, cancellable


def layer_table(layer: Layer) -> pd.DataFrame:
    """Cells are text, numbers or dates, and "" if empty. Rows count from 1, as the user's do."""
    columns = {name: cells(layer, name) for name in layer.fields.names()}
    return pd.DataFrame(columns, range(1, len(layer.geometries) + 1), dtype=object)


def cells(layer: Layer, field: str) -> list[object]:
    """One column of that table."""
    column = layer.columns[layer.fields.lookupField(layer.field_name(field))]
    return [_cell(value) for value in cancellable(column, layer.progress)]


def texts(layer: Layer, field: str) -> list[str]:
    """With no field, every one is empty."""
    return list(map(cell_text, cells(layer, field))) if field else [""] * len(layer.geometries)


def numbers(layer: Layer, field: str) -> Floats:
    """With NaN for a blank, and so for every one if there is no field."""
    if not field:
        return np.full(len(layer.geometries), np.nan)
    name, column = layer.field_name(field), cells(layer, field)
    # Only text can be in doubt over its decimal mark, which the other columns may then settle.
    if any(isinstance(cell, str) and cell for cell in column):
        table = layer_table(layer)
    else:
        table = pd.DataFrame({name: column}, range(1, len(column) + 1), dtype=object)
    return layer.progress.abandonable(lambda: numbers_in(table, name, layer.name))


def marks(layer: Layer, field: str) -> Flags:
    """Whether each feature says 1, yes, true or x."""
    return as_marks(pd.Series(texts(layer, field), dtype=object), field, layer.name)


def marked_ids(layer: Layer, field: str) -> list[str]:
    pairs = zip(texts(layer, "id"), marks(layer, field), strict=True)
    if not (ids := [name for name, is_marked in pairs if is_marked]):
        layer.progress.warn(
            tr("No feature of '{name}' is marked in the field '{field}'.").format(
                name=layer.name, field=field
            )
        )
    return ids


def first_field(layer: Layer, *names: str) -> str:
    """The layer's first field that has one of the names, but for case and punctuation, or ""."""
    wanted = set(map(letters, names))
    return next((field for field in layer.fields.names() if letters(field) in wanted), "")


def preferred_field(layer: Layer, names: Sequence[str]) -> str:
    """The same, but it goes by the order of the names."""
    return next(filter(None, (first_field(layer, name) for name in names)), "")


def _cell(value: object) -> object:
    if isinstance(value, QDateTime):
        value = value.date()
    if isinstance(value, QDate):
        return value.toPyDate() if value.isValid() and value.year() > 0 else ""
    return value if isinstance(value, int | float) else cell_text(value)
