"""K1, by which ALA (2001) scales the repair rate for material, joint, soil and diameter."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..array_types import Floats
from ..errors import InputError, name_some
from ..progress import Progress
from ..tables.cells import cell_text
from . import materials
from .materials import DEFAULT_MATERIAL, MATERIALS, material_code, material_of, word_code

LARGE_FROM_MM = 400.0  # ALA's small pipes are 4 to 12 inches, and its large ones 16 and up


class K1Row(NamedTuple):
    """An empty joint, soil or size stands for any."""

    material: str
    joint: str
    soil: str
    size: str
    k1: float


K1Table = tuple[K1Row, ...]

DEFAULT_K1_TABLE: K1Table = (
    K1Row("CI", "cement", "", "small", 1.0),
    K1Row("CI", "cement", "corrosive", "small", 1.4),
    K1Row("CI", "cement", "non-corrosive", "small", 0.7),
    K1Row("CI", "gasket", "", "small", 0.8),
    K1Row("STEEL", "welded", "", "small", 0.6),
    K1Row("STEEL", "welded", "corrosive", "small", 0.9),
    K1Row("STEEL", "welded", "non-corrosive", "small", 0.3),
    K1Row("STEEL", "welded", "", "large", 0.15),
    K1Row("STEEL", "gasket", "", "small", 0.7),
    K1Row("STEEL", "screwed", "", "small", 1.3),
    K1Row("STEEL", "riveted", "", "small", 1.3),
    K1Row("RIVETED_STEEL", "riveted", "", "small", 1.3),
    K1Row("AC", "gasket", "", "small", 0.5),
    K1Row("AC", "cement", "", "small", 1.0),
    K1Row("CONCRETE", "welded", "", "large", 0.7),
    K1Row("CONCRETE", "cement", "", "large", 1.0),
    K1Row("CONCRETE", "gasket", "", "large", 0.8),
    K1Row("PVC", "gasket", "", "small", 0.5),
    K1Row("DI", "gasket", "", "small", 0.5),
    # ALA has neither of these.
    K1Row("PE", "", "", "", 0.4),  # PVC's, times the ratio of the two in Isoyama et al. (2000)
    K1Row("ERDIP", "", "", "", 0.15),  # as ALA's best pipe
)


class PipeKind(NamedTuple):
    """All that a table can tell pipes apart by."""

    material: str
    joint: str
    soil: str
    size: str


def k1_table_from(table: pd.DataFrame) -> K1Table:
    """Read a user's table of text or numbers. Only the columns material and k1 must be there."""
    table = table.rename(columns=lambda name: word_code(str(name)))
    if missing := [name for name in ("material", "k1") if name not in table]:
        raise InputError(
            f"The K1 table has no column {name_some(missing)}. Its first row must name the "
            "columns: material, joint, soil, size, k1."
        )
    rows: dict[tuple[str, ...], K1Row] = {}
    numbers = table.index + (0 in table.index)  # a file's table is indexed by its own rows
    for number, record in zip(numbers, table.to_dict("records"), strict=True):
        cells = [cell_text(record.get(name)) for name in K1Row._fields]
        if any(cells):
            row = _read_row(number, *cells)
            if rows.setdefault(row[:-1], row) != row:
                raise InputError(
                    f"Row {number} of the K1 table gives {row.material} a second k1 for the same "
                    "joint, soil and size. Remove one of the two rows."
                )
    if not rows:
        raise InputError("The K1 table has no rows. Fill it in, or use the built-in table.")
    return tuple(rows.values())


def pipe_k1(
    pipes: pd.DataFrame, kinds: list[PipeKind], table: K1Table | None, progress: Progress
) -> Floats:
    """For each pipe, the value of the row that fits it best."""
    table = table or DEFAULT_K1_TABLE
    rows = {kind: best_row(kind, table) for kind in set(kinds)}
    is_looked_up = pipes["k1_override"].isna().to_numpy()
    unlisted = np.array([rows[kind] is None for kind in kinds], dtype=bool) & is_looked_up
    if unlisted.any():
        names = name_some(sorted({kinds[row].material for row in np.flatnonzero(unlisted)}))
        progress.warn(
            f"No row of the K1 table fits {_count(unlisted.sum())} of {names}, so the built-in "
            "table is used there. Add a row with that material and no joint or soil."
        )
    k1 = {kind: (row or _built_in_row(kind)).k1 for kind, row in rows.items()}
    return np.array([k1[kind] for kind in kinds])


def _read_row(number: int, material: str, joint: str, soil: str, size: str, k1: str) -> K1Row:
    where = f"Row {number} of the K1 table"
    if not material_code(material):
        raise InputError(f"{where} has no material. Enter a code, such as CI.")
    if word_code(size) not in ("", "small", "large"):
        raise InputError(f"{where} has the size '{size}'. Enter small or large, or leave it empty.")
    try:
        value = float(k1.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"{where} ({material}) has the k1 '{k1}'. Enter a number, 0 or more.")
    return K1Row(material_code(material), word_code(joint), word_code(soil), word_code(size), value)


def pipe_kinds(pipes: pd.DataFrame, table: K1Table | None, progress: Progress) -> list[PipeKind]:
    """Each pipe's kind, with warnings of words that neither the table nor QuakeMains knows."""
    table = table or DEFAULT_K1_TABLE
    material = pipes["material"].map(material_code)
    is_known = material.isin([*MATERIALS, *(row.material for row in table)])
    if not is_known.all():
        found = sorted(set(pipes["material"][~is_known]) - {""})
        progress.warn(
            f"The material of {_count((~is_known).sum())} of {len(pipes):,} is unknown"
            f"{f' (empty, or {name_some(found)})' if found else ''}, so cast iron is assumed. "
            f"Fill in the field material with one of: {', '.join(MATERIALS)}."
        )
    if (is_own := is_known & ~material.isin(list(MATERIALS))).any():
        progress.warn(
            f"{_count(is_own.sum())} of {name_some(sorted(set(material[is_own])))} take K1 from "
            "your table, but the leak sizes of cast iron."
        )
    joint = _words(pipes, "joint", {*materials.JOINTS, *(row.joint for row in table)}, progress)
    soil = _words(pipes, "soil", {*materials.SOILS, *(row.soil for row in table)}, progress)
    size = np.where(pipes["diameter_mm"] >= LARGE_FROM_MM, "large", "small")
    return list(map(PipeKind, material.where(is_known, DEFAULT_MATERIAL), joint, soil, size))


def _words(pipes: pd.DataFrame, field: str, known: set[str], progress: Progress) -> pd.Series:
    words = pipes[field].map(word_code)
    if (odd := ~words.isin([*known, ""])).any():
        progress.warn(
            f"The {field} of {_count(odd.sum())} ({name_some(sorted(set(pipes[field][odd])))}) is "
            f"not in the K1 table, and counts as unknown. Use: {', '.join(sorted(known - {''}))}."
        )
    return words


def best_row(kind: PipeKind, table: K1Table) -> K1Row | None:
    """The joint counts most, then the size, then the soil. The other size is a last resort."""
    joints = (kind.joint, "", material_of(kind.material).usual_joint)
    sizes = (kind.size, "", "small", "large")
    soils = (kind.soil, "")
    return min(
        (r for r in table if r.material == kind.material and r.joint in joints and r.soil in soils),
        key=lambda row: (joints.index(row.joint), sizes.index(row.size), soils.index(row.soil)),
        default=None,
    )


def _built_in_row(kind: PipeKind) -> K1Row:
    return best_row(kind, DEFAULT_K1_TABLE) or DEFAULT_K1_TABLE[0]


def _count(pipes: int) -> str:
    return "1 pipe" if pipes == 1 else f"{pipes:,} pipes"
