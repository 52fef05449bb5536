"""The map of an .inp file: node coordinates and link vertices, neither of which it has to give."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import cg

from ...errors import name_some
from ...progress import Progress
from ..inp_text import InpText, Line
from ..map_scale import scale_of
from ..topology import adjacency, end_rows, joined_to
from ..words import is_number
from .layout import fitted_to, generated_layout

_MOST_ITERATIONS = 5000  # a direct solver could take without end on a tangled network
_FARTHEST = 1e15  # no map reaches so far, and some programs write 1e+308 for "none"


def add_geometry(
    nodes: pd.DataFrame, links: pd.DataFrame, text: InpText, progress: Progress
) -> bool:
    """Give the nodes `x` and `y`, and the links `path`. False if the whole map is made up."""
    points = _points(text.of("COORDINATES"), set(nodes["id"]), progress)
    xy = np.array([points.get(name, [(np.nan, np.nan)])[-1] for name in nodes["id"]])
    ends, lengths_m = end_rows(nodes, links), links["length_m"].to_numpy(float)
    # Programs that have no map to export put every node at 0, 0.
    has_map = len({places[-1] for places in points.values()}) > 1 or len(points) == 1
    vertices = _points(text.of("VERTICES"), set(links["id"]), progress) if has_map else {}
    if not has_map:
        xy = generated_layout(len(nodes), ends, lengths_m, progress)
        progress.warn(
            "The file has no coordinates, so a layout was generated from the pipes' lengths, in "
            "metres. It shows how the pipes connect, not where they are: use uniform shaking."
        )
    elif np.isnan(xy).any():
        _place_among_neighbours(xy, ends, lengths_m, nodes["id"], progress)
        _place_beside(xy, ends, lengths_m, nodes["id"], progress)
    nodes["x"], nodes["y"] = xy[:, 0], xy[:, 1]

    paths = np.empty(len(links), dtype=object)
    for row, (name, (start, end)) in enumerate(zip(links["id"], xy[ends].tolist(), strict=True)):
        paths[row] = np.array([start, *vertices.get(name, ()), end])
    links["path"] = paths
    return has_map


def _points(
    lines: list[Line], ids: set[str], progress: Progress
) -> dict[str, list[tuple[float, float]]]:
    points: dict[str, list[tuple[float, float]]] = {}
    skipped = []
    for line in lines:
        if line.words[0] in ids and (point := _point(line.word(1), line.word(2))):
            points.setdefault(line.words[0], []).append(point)
        else:
            skipped.append(line)
    if skipped:
        progress.warn(
            f"In [{skipped[0].section}], the lines for "
            f"{name_some(dict.fromkeys(line.words[0] for line in skipped))} were left out: the id "
            f"is not in the model, or x and y are not numbers (first at line {skipped[0].number})."
        )
    return points


def _point(x: str, y: str) -> tuple[float, float] | None:
    if not (is_number(x) and is_number(y)):
        return None
    east, north = float(x), float(y)
    return (east, north) if max(abs(east), abs(north)) < _FARTHEST else None


def _place_among_neighbours(
    xy: np.ndarray, ends: np.ndarray, lengths_m: np.ndarray, ids: pd.Series, progress: Progress
) -> None:
    """Put each node without coordinates at the mean of its neighbours, where any are known.

    If most nodes have none, that would bunch them up. A layout is then bent to fit the rest.
    """
    known = ~np.isnan(xy[:, 0])
    neighbours = adjacency(ends, len(xy))
    placed = ~known & joined_to(neighbours, known)
    if placed.any():
        guess = np.tile(xy[known].mean(axis=0), (len(xy), 1))
        if placed.sum() > known.sum():
            guess = fitted_to(generated_layout(len(xy), ends, lengths_m, progress), xy)
        degrees = sparse.diags(np.asarray(neighbours.sum(axis=1)).ravel())
        laplacian = (degrees - neighbours).tocsr()[placed]
        pulls = -laplacian[:, known] @ (xy - guess)[known]
        shifts = [
            cg(laplacian[:, placed], p, atol=1e-12, maxiter=_MOST_ITERATIONS)[0] for p in pulls.T
        ]
        xy[placed] = np.round(guess[placed] + np.transpose(shifts), 9)
        progress.warn(
            f"The file has no coordinates for {name_some(ids[placed])}. They were placed among "
            "their neighbours; move them to where they are, since shaking depends on it."
        )


def _place_beside(
    xy: np.ndarray, ends: np.ndarray, lengths_m: np.ndarray, ids: pd.Series, progress: Progress
) -> None:
    """Lay out the parts that have no coordinates at all, beside the map and to its scale."""
    lost = np.isnan(xy[:, 0])
    if not lost.any():
        return
    scale = scale_of(lengths_m, np.linalg.norm(xy[ends[:, 0]] - xy[ends[:, 1]], axis=1))
    among = lost[ends[:, 0]]
    rows = np.cumsum(lost) - 1
    layout_m = generated_layout(int(lost.sum()), rows[ends[among]], lengths_m[among], progress)
    low, high = xy[~lost].min(axis=0), xy[~lost].max(axis=0)
    corner = (high[0] + (0.05 * (high - low).max() or 1.0), low[1])
    xy[lost] = corner + layout_m / (scale.metres_per_unit if scale else 1.0)
    progress.warn(
        f"The file has no coordinates for {name_some(ids[lost])}, nor for anything joined to them. "
        "They got a generated layout beside the map; move them to where they are."
    )
