"""A user's table as an input. CSV and xlsx files are read here, since QGIS misreads many."""

import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ... import compat
from ...engine.errors import InputError
from ...engine.tables.cells import letters
from ...engine.tables.decoding import Knows
from ...engine.tables.files import TABLE_SUFFIXES, TableFile, read_file, with_columns
from ..inputs import Inputs
from ..layers.cells import layer_table
from ..outputs.destinations import destinations
from ..parameters import Parameter, explained
from ..table_parameter import TableParameter, path_in, unusable
from ..translation import tr

_SHEET = re.compile(r"\|layername=([^|]*)")
_OWN_READING = re.compile(r"\|layerid=|[?&](type=(regexp|whitespace)|delimiter=[^&]*( |%20))")
_ENCODING = re.compile(r"[?&]encoding=([^&]*)")


def table_parameter(name: str, label: str, help_text: str, *, optional: bool = False) -> Parameter:
    return explained(TableParameter(name, label, [compat.TABLE_SOURCE], None, optional), help_text)


def read_table(
    inputs: Inputs,
    name: str,
    required_columns: Sequence[str],
    optional_columns: Sequence[str] = (),
    *,
    hints: Sequence[str] = (),
    knows: Knows = lambda text: False,
) -> pd.DataFrame | None:
    """The table, indexed by the row numbers that the user sees. None if an optional one is unset.

    Cells are text, numbers or dates, and "" if empty: `numbers_in` makes numbers of a column. The
    columns that are asked for get these spellings. `hints` are other names that mark the header,
    and `knows` tells the words that are expected, by which a code page is recognised.
    """
    definition = inputs.algorithm.parameterDefinition(name)
    if inputs.given(name) is None and definition.checkValueIsAcceptable(None):
        return None
    columns = [*required_columns, *optional_columns, *hints]
    file = _file(inputs, name)
    if file is not None:
        _refuse_overwriting(inputs, name, file.path)
    layer = inputs.layer(name) if file is None or _is_altered(inputs, name) else None
    try:
        if file is not None and layer is None:
            table = read_file(file, columns, knows, inputs.progress)
        elif layer is not None:
            table = layer_table(layer)
            if file is not None:
                _require_well_read(table, required_columns, columns)
        return with_columns(table, required_columns, optional_columns)
    except InputError as error:
        source = file.path.name if file else layer.name if layer else ""
        raise InputError(unusable(inputs.label(name), source, error)) from None


def _file(inputs: Inputs, name: str) -> TableFile | None:
    """The CSV or xlsx file behind a parameter, if there is one."""
    source, encoding = inputs.given(name), ""
    path = path_in(source)
    if path is None and isinstance(layer := inputs.map_layer(name), QgsVectorLayer):
        source = layer.source()
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), source)
        path = path_in(parts.get("path"))
        chosen = _ENCODING.search(source)
        encoding = unquote(chosen[1]) if chosen else layer.dataProvider().encoding()
    if path is None or path.suffix.lower() not in TABLE_SUFFIXES:
        return None
    sheet = _SHEET.search(source)
    return TableFile(path, sheet[1] if sheet else "", encoding)


def _is_altered(inputs: Inputs, name: str) -> bool:
    """Whether the user means something other than the whole file as it is saved."""
    if inputs.is_subset(name):
        return True
    given = inputs.given(name)
    if path_in(given) is not None:
        return "|subset=" in given or "|layerid=" in given
    layer = inputs.map_layer(name)
    return layer is not None and bool(
        layer.subsetString()
        or layer.isModified()
        or _OWN_READING.search(layer.source())
        or layer.fields().count() != layer.dataProvider().fields().count()  # joined or virtual
    )


def _require_well_read(table: pd.DataFrame, required: Sequence[str], known: Sequence[str]) -> None:
    names = {letters(title) for title in table.columns}
    has_header = names.issuperset(map(letters, required)) and (
        not known or names.intersection(map(letters, known))
    )
    is_garbled = any("\ufffd" in str(cell) for cell in table.to_numpy().flat)
    if is_garbled or not has_header:
        raise InputError(
            tr(
                "QGIS has not read its {part} properly, so its selection, filter or edits cannot "
                "be followed. Use the whole file, or save it as CSV UTF-8 with the columns' names "
                "in the first row."
            ).format(part=tr("encoding") if is_garbled else tr("header"))
        )


def _refuse_overwriting(inputs: Inputs, name: str, path: Path) -> None:
    """Other inputs are protected through their layers, but this file may have none."""
    for destination in destinations(inputs).values():
        if destination.overlaps(path.resolve(), None):
            raise destination.refusal(
                tr("That would overwrite '{}'. Choose another file.").format(inputs.label(name))
            )
