"""A utility's break records, as the years in which each pipe did and did not break."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...array_types import Flags, Floats, Rows
from ...errors import InputError, name_some
from ...progress import Progress
from ...tables.cells import shortened
from ..register.ids import rows_named
from ..register.years import years_of

_LONGEST_GAP_YEARS = 5


@dataclass(frozen=True)
class History:
    """`broke` and `existed` are (pipes, years)."""

    years: Rows
    year_laid: Floats  # NaN if unknown
    broke: Flags
    existed: Flags


def history(
    pipes: pd.DataFrame,
    records: pd.DataFrame,
    period: tuple[int | None, int | None],
    progress: Progress,
) -> History:
    """`records` has `link_id` and `date`, and is indexed by the rows that the user sees."""
    pipe = rows_named(list(pipes["id"]), list(records["link_id"]))
    if (pipe < 0).all():
        raise InputError(
            "None of the break records is on a pipe of the network. Check that they hold the "
            "pipes' ids, or are points in the right CRS."
        )
    if (pipe < 0).any():
        progress.warn(
            f"{(pipe < 0).sum():,} of the {len(pipe):,} break records are on no pipe of the "
            f"network, and are left out: rows {name_some(records.index[pipe < 0])}."
        )
    year, pipe = _years(records[pipe >= 0]), pipe[pipe >= 0]
    years = _period(year, period, progress)
    laid = np.array([each or np.nan for each in years_of(list(pipes.get("year_laid", [])))])
    laid = laid if len(laid) else np.full(len(pipes), np.nan)
    existed = ~(years < laid[:, None])
    is_used = (year >= years[0]) & (year <= years[-1]) & ~(year < laid[pipe])
    broke = np.zeros(existed.shape, bool)
    broke[pipe[is_used], year[is_used] - years[0]] = True
    if count := (~is_used & (year > 0)).sum():
        progress.warn(
            f"{count:,} break records are from outside the period, or from before their pipe was "
            "laid, and are left out."
        )
    if (year == 0).any():
        progress.warn(f"{(year == 0).sum():,} break records have no date, and are put mid-period.")
    for row in pipe[year == 0]:
        if len(free := np.flatnonzero(existed[row] & ~broke[row])):
            broke[row, free[len(free) // 2]] = True
    if not broke.any():
        raise InputError(f"No break record from {years[0]} to {years[-1]} can be used.")
    return History(years, laid, broke, existed)


def _years(records: pd.DataFrame) -> Rows:
    years = years_of(list(records["date"]))
    if None in years:
        place = years.index(None)
        raise InputError(
            f"In the break records, row {records.index[place]} has the date "
            f"'{shortened(records['date'].iat[place])}'. Write its year in full, as 2019-03-25."
        )
    return np.array(years, np.int64)


def _period(year: Rows, given: tuple[int | None, int | None], progress: Progress) -> Rows:
    dated = np.unique(year[year > 0])
    if len(dated) == 0 and None in given:
        raise InputError(
            "The break records have no dates. Add a column date or year, or enter the first and "
            "last years that they cover."
        )
    first, last = given[0] or dated[0], given[1] or dated[-1]
    if first > last:
        raise InputError(f"The records' first year, {first}, is after their last, {last}.")
    gaps = np.diff(dated[(dated >= first) & (dated <= last)]) - 1
    if gaps.max(initial=0) >= _LONGEST_GAP_YEARS:
        progress.warn(
            f"The records run from {first} to {last}, with no break for {gaps.max()} years. If "
            "they were not kept all that time, enter the first and last years in which they were."
        )
    return np.arange(first, last + 1)
