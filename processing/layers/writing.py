"""Turns the engine's tables into features: new layers, or input layers with fields added."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Protocol

import numpy as np
import pandas as pd
from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry, QgsPoint, QgsPolygon
from qgis.PyQt.QtCore import QDateTime

from ... import compat
from ...engine.fields import Field
from ...engine.network.schema import LINK_FIELDS, NODE_FIELDS
from ...engine.progress import Progress
from ..known_fields import ALL_LINK_FIELDS, ALL_NODE_FIELDS
from ..translation import tr
from .coordinates import Crs, Points, line_through
from .reading import Layer, cancellable

# Added to a layer that lacks them, since the results cannot be read without them.
_ESSENTIAL_FIELDS = ("id", "type", "from_node", "to_node", "length_m", "roughness")
_ROWS_AT_ONCE = 10_000


class Values(Protocol):
    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Any]: ...


@dataclass
class Column:
    """A field and its values, with None for null."""

    field: QgsField
    values: Values


@dataclass(frozen=True)
class Features:
    """A layer that is ready to be written."""

    columns: list[Column]
    geometries: Iterable[QgsGeometry]
    wkb_type: Any
    crs: Crs

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __iter__(self) -> Iterator[QgsFeature]:
        fields = self.fields()
        rows = zip(*(column.values for column in self.columns), strict=True)
        for row, geometry in zip(rows, self.geometries, strict=True):
            feature = QgsFeature(fields)
            feature.setAttributes(list(row))
            feature.setGeometry(geometry)
            yield feature

    def fields(self) -> QgsFields:
        fields = QgsFields()
        for column in self.columns:
            fields.append(column.field)
        return fields


def new_table(table: pd.DataFrame, fields: Sequence[Field]) -> Features:
    nothing = [QgsGeometry()] * len(table)
    return Features(columns_of(table, fields), nothing, compat.WkbType.NoGeometry, Crs())


def new_points(table: pd.DataFrame, fields: Sequence[Field], crs: Crs) -> Features:
    """Placed by the columns `x` and `y`."""
    points = (
        QgsGeometry() if np.isnan(x + y) else QgsGeometry(QgsPoint(x, y))
        for x, y in table[["x", "y"]].to_numpy(float).tolist()
    )
    return Features(columns_of(table, fields), points, compat.WkbType.Point, crs)


def new_lines(table: pd.DataFrame, fields: Sequence[Field], crs: Crs) -> Features:
    """Placed by the column `path`."""
    lines = (QgsGeometry(line_through(path)) if len(path) else QgsGeometry() for path in table.path)
    return Features(columns_of(table, fields), lines, compat.WkbType.LineString, crs)


def new_polygons(table: pd.DataFrame, fields: Sequence[Field], crs: Crs) -> Features:
    """Placed by the column `outline`."""
    polygons = map(_polygon, table["outline"])
    return Features(columns_of(table, fields), polygons, compat.WkbType.Polygon, crs)


def extended_nodes(nodes: Layer, checked: pd.DataFrame, added: pd.DataFrame) -> Features:
    """The user's nodes, with blanks completed as in `checked`, and with the columns of `added`."""
    return extended(nodes, added, ALL_NODE_FIELDS, columns_of(checked, NODE_FIELDS))


def extended_links(links: Layer, checked: pd.DataFrame, added: pd.DataFrame) -> Features:
    """As `extended_nodes`."""
    return extended(links, added, ALL_LINK_FIELDS, columns_of(checked, LINK_FIELDS))


def extended(
    layer: Layer, added: pd.DataFrame, known: Sequence[Field], checked: Iterable[Column] = ()
) -> Features:
    """Any layer with the columns of `added`, which are among the `known` fields."""
    by_name, progress = {field.name: field for field in known}, layer.progress
    columns = {
        field.name(): Column(QgsField(field), values)
        for field, values in zip(layer.fields, layer.columns, strict=True)
    }
    for column in cancellable(checked, progress, every=1):
        _complete(columns, column)
    columns |= {name: _column(added, by_name[name]) for name in added.columns}
    _rename_clashes(columns, layer.name, progress)
    for column in columns.values():
        if not column.field.alias() and (ours := by_name.get(column.field.name().lower())):
            column.field.setAlias(ours.alias)
    return Features(list(columns.values()), layer.geometries, layer.wkb_type, layer.crs)


def columns_of(table: pd.DataFrame, fields: Sequence[Field]) -> list[Column]:
    return [_column(table, field) for field in fields]


def unused_name(name: str, taken: Iterable[str]) -> str:
    """The name, or the first of `name_2`, `name_3`, ... that is free in any case of letters."""
    lowered = {other.lower() for other in taken}
    candidates = [name, *(f"{name}_{number}" for number in range(2, len(lowered) + 3))]
    return next(each for each in candidates if each.lower() not in lowered)


def _complete(columns: dict[str, Column], checked: Column) -> None:
    """Fill the user's blanks with the values that the analysis used for them."""
    name = checked.field.name()
    given = columns.get(name) or next((c for n, c in columns.items() if n.lower() == name), None)
    if given is None:
        if name in _ESSENTIAL_FIELDS and any(value is not None for value in checked.values):
            columns[name] = checked
        return
    pairs = zip(given.values, checked.values, strict=True)
    if not any(used is not None and _is_blank(value) for value, used in pairs):
        return
    if given.field.type() == checked.field.type():
        given.values = [
            used if used is not None and _is_blank(value) else value
            for value, used in zip(given.values, checked.values, strict=True)
        ]
    else:  # a field of whole numbers, say, has no room for a new id or length
        given.values = checked.values
    checked.field.setName(given.field.name())
    checked.field.setAlias(given.field.alias())
    given.field = checked.field


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _rename_clashes(columns: dict[str, Column], layer_name: str, progress: Progress) -> None:
    """Files cannot hold names that differ only in case. Ours are lower case, and stay."""
    taken = {name for name in columns if name == name.lower()}
    for name in [name for name in columns if name not in taken]:
        if name.lower() in taken:
            new_name = unused_name(name, [*columns, *taken])
            columns[name].field.setName(new_name)
            progress.warn(
                tr(
                    "The field '{name}' of '{layer}' is called '{new_name}' in the output, because "
                    "another has the same name but for capital letters."
                ).format(name=name, layer=layer_name, new_name=new_name)
            )
        taken.add(columns[name].field.name().lower())


def _column(table: pd.DataFrame, field: Field) -> Column:
    qgs_field = QgsField(field.name, compat.FIELD_TYPES[field.kind])
    qgs_field.setAlias(field.alias)
    return Column(qgs_field, _Converted(table[field.name], field.kind))


class _Converted:
    """A column as QGIS takes it. It is converted as it is written, so Cancel need not wait."""

    def __init__(self, series: pd.Series, kind: type) -> None:
        self._series, self._kind = series, kind

    def __len__(self) -> int:
        return len(self._series)

    def __iter__(self) -> Iterator[Any]:
        kind = self._kind
        convert: Callable[..., Any] = cache(QDateTime) if kind is datetime else kind
        for first in range(0, len(self), _ROWS_AT_ONCE):
            some = self._series.iloc[first : first + _ROWS_AT_ONCE]
            is_null = some.isna() | (some == "") if kind is str else some.isna()
            pairs = zip(some.tolist(), is_null.tolist(), strict=True)
            yield from [None if null else convert(value) for value, null in pairs]


def _polygon(outline: Points) -> QgsGeometry:
    polygon = QgsPolygon()
    polygon.setExteriorRing(line_through(outline))
    return QgsGeometry(polygon)
