"""Brings a layer's columns to their declared types, however they were typed or stored."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, name_some
from ..fields import Field
from .words import is_number, number_text


def typed_table(
    table: pd.DataFrame, fields: Sequence[Field], layer: str, label: str = "id"
) -> pd.DataFrame:
    """A copy with every field present and of its type. Messages name rows by the `label` field."""
    spelling = {str(name).lower(): name for name in table.columns}
    respelled = {
        spelling[field.name]: field.name
        for field in fields
        if field.name in spelling and field.name not in table.columns
    }
    table = table.rename(columns=respelled).reset_index(drop=True)
    for field in fields:
        if field.kind is str:
            table[field.name] = _texts(table[field.name]) if field.name in table else ""
    for field in fields:
        if field.kind is not str:
            present = field.name in table
            table[field.name] = _numbers(table, field.name, layer, label) if present else np.nan
    return table


def refuse(table: pd.DataFrame, wrong: Any, noun: str, problem: str) -> None:
    """Raise `InputError` about the rows where `wrong` is true, if there are any."""
    if np.any(wrong):
        raise InputError(f"{subject(table, wrong, noun)}: {problem}")


def subject(table: pd.DataFrame, rows: Any, noun: str) -> str:
    """The start of a message: `Pipe 'a'` or `Pipes 'a', 'b'`."""
    ids = table.loc[rows, "id"].unique()
    return f"{noun}{'s' if len(ids) > 1 else ''} {name_some(ids)}"


def _texts(column: pd.Series) -> pd.Series:
    values = column.tolist()
    try:
        return pd.Series(list(map(str.strip, values)), dtype=str)
    except TypeError:  # some are null, or numbers
        return pd.Series(["" if value is None else _text(value) for value in values], dtype=str)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if pd.isna(value):
        return ""
    return number_text(value) if isinstance(value, float) else str(value)  # the id 12.0 is "12"


def _numbers(table: pd.DataFrame, name: str, layer: str, label: str) -> np.ndarray:
    column = table[name]
    if pd.api.types.is_numeric_dtype(column):
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        wrong = np.isinf(numbers)
    elif column.isna().all():  # as most fields of a layer are
        return np.full(len(column), np.nan)
    else:
        texts = _texts(column)
        numbers = np.array([float(text) if is_number(text) else np.nan for text in texts])
        wrong = np.isnan(numbers) & (texts != "").to_numpy()
    if wrong.any():
        names = [text or f"row {row + 1}" for row, text in table.loc[wrong, label].items()]
        raise InputError(
            f"In {layer}, the field {name} of {name_some(names)} is not a number "
            f"('{column[wrong].iloc[0]}'). Enter a plain number, as 152.4, without its unit."
        )
    return numbers
