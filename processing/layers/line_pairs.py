"""Puts the links and another layer of lines on one plane, in metres, to compare their places."""

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...engine.errors import InputError
from ..translation import tr
from .coordinates import Crs, Points, moved_lines, transformed, wgs84
from .network import metres_per_unit
from .planes import Plane
from .reading import Layer, cancellable

Lines = list[list[Points]]  # the parts of each feature


def in_metres(links: Layer, table: pd.DataFrame, other: Layer) -> tuple[Lines, Lines]:
    """With no CRS to say what the units are, the scale comes from the lengths in `table`."""
    if links.crs.isValid() != other.crs.isValid():
        links.progress.warn(
            tr("Only one of {} and {} has a CRS. They are taken to share it.").format(
                links.role, other.role
            )
        )
    plane = _plane(links, table, other)
    return (
        _moved(links, lambda points: plane.metres(points, links.crs)),
        _moved(other, lambda points: plane.metres(points, other.crs)),
    )


def in_crs_of(links: Layer, other: Layer) -> Lines:
    """The other layer's lines, to be drawn with the links."""
    if not (links.crs.isValid() and other.crs.isValid()):
        return other.lines()
    context = other.transform_context
    return _moved(other, lambda points: transformed(points, other.crs, links.crs, context))


def _plane(links: Layer, table: pd.DataFrame, other: Layer) -> Plane:
    """Unlike in `Plane.of_links`, a few stray pipes do not make the drawing a schematic one."""
    crs, context = links.crs if links.crs.isValid() else other.crs, links.transform_context
    starts = np.concatenate([np.empty((0, 2)), *(path[:1] for path in table["path"])])
    is_placed = np.isfinite(transformed(starts, crs, wgs84(), context)).all(axis=1)
    if 2 * is_placed.sum() > len(starts):
        return Plane.around(starts[is_placed], crs, context)
    scale = metres_per_unit(table)
    if np.isnan(scale) or (other.crs.isValid() and other.crs != crs):
        raise InputError(
            tr(
                "The links of '{name}' have no lines, or coordinates that do not fit their CRS. "
                "Set the CRS that they are really in, or match by id."
            ).format(name=links.name)
        )
    links.progress.info(
        tr(
            "No CRS says what the coordinates' unit is. By the pipes' lengths, it is {:.4g} m."
        ).format(scale)
    )
    return Plane(Crs(), context, crs, scale)


def _moved(layer: Layer, move: Callable[[Points], Points]) -> Lines:
    """Points that `move` has no place for are dropped."""
    lines = layer.lines()
    moved = iter(moved_lines([part for parts in lines for part in parts], move))
    return [
        [part[np.isfinite(part).all(axis=1)] for part in itertools.islice(moved, len(parts))]
        for parts in cancellable(lines, layer.progress)
    ]
