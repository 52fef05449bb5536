"""What a register left unmatched: as a layer to zoom to, and as warnings."""

from dataclasses import replace

import pandas as pd
from qgis.core import QgsGeometry, QgsMultiLineString

from .. import compat
from ..engine.damage.register.matching import CONFLICT
from ..engine.damage.register.transfer import DIFFERENT, STRANGE, UNMATCHED_FIELDS
from ..engine.errors import name_some
from ..engine.progress import Progress
from ..engine.tables.cells import shortened
from .layers.coordinates import Points, line_through, vertices
from .layers.line_pairs import in_crs_of
from .layers.reading import Layer
from .layers.writing import Features, new_table
from .translation import tr


def issue_features(issues: pd.DataFrame, links: Layer, mains: Layer | None) -> Features:
    """Each row is drawn as its pipe or its main, if it has one."""
    records = in_crs_of(links, mains) if mains is not None else []

    def parts(link: float, record: float) -> list[Points]:
        if pd.notna(link):
            return vertices(links.geometries[int(link)])
        return records[int(record)] if records and pd.notna(record) else []

    lines = map(_multi_line, map(parts, issues["link"], issues["record"]))
    table = new_table(issues, UNMATCHED_FIELDS)
    return replace(table, geometries=lines, wkb_type=compat.WkbType.MultiLineString, crs=links.crs)


def warn_of_issues(issues: pd.DataFrame, matched: int, pipes: int, progress: Progress) -> None:
    counts = issues["issue"].value_counts()
    if matched == 0:
        progress.warn(
            tr(
                "No pipe matches a record. Check that the id field holds the model's ids, or that "
                "the two layers lie on each other in the map, within the tolerance."
            )
        )
    elif matched < pipes:
        progress.warn(
            tr("{:,} of {:,} pipes match no record, and stay as they were.").format(
                pipes - matched, pipes
            )
        )
    if STRANGE in counts:
        texts = name_some(map(shortened, issues["text"][issues["issue"] == STRANGE]))
        progress.warn(
            tr(
                "Not recognised: {}. Such words are copied as typed, and such years left empty. "
                "Give the words codes in a mapping table."
            ).format(texts)
        )
    if CONFLICT in counts:
        ids = name_some(issues["id"][issues["issue"] == CONFLICT])
        progress.warn(tr("The records for the pipes {} conflict.").format(ids))
    if DIFFERENT in counts:
        ids = name_some(issues["id"][issues["issue"] == DIFFERENT].unique())
        progress.warn(tr("The pipes {} keep values that differ from the register's.").format(ids))


def _multi_line(parts: list[Points]) -> QgsGeometry:
    lines = QgsMultiLineString()
    for part in parts:
        if len(part) > 1:
            lines.addGeometry(line_through(part))
    return QgsGeometry() if lines.isEmpty() else QgsGeometry(lines)
