"""Completes features that were drawn in a GIS and left partly blank."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..array_types import Flags, Rows
from ..progress import Progress
from .columns import refuse, subject
from .topology import end_rows

# Coordinates may be in any unit, so the reach of a line's end is a share of the line's length.
_SNAP_SHARE = 0.02
_NEW_PIPE_ROUGHNESS = {"H-W": 130.0, "D-W": 0.1, "C-M": 0.011}
_END_FIELDS = ("from_node", "to_node")


class _BlankEnds(NamedTuple):
    """The links that leave one of the two end fields empty, and what the map shows there."""

    field: str
    rows: Rows
    nearest_id: np.ndarray
    is_adrift: Flags  # no node is within reach
    is_shared: Flags  # several nodes are equally near


def name_new_features(table: pd.DataFrame, noun: str, progress: Progress) -> None:
    """Fill empty ids from the geometry, so that they do not depend on the features' order."""
    unnamed = (table["id"] == "").to_numpy()
    if not unnamed.any():
        return
    taken = set(table["id"])
    for row in np.flatnonzero(unnamed):
        place = table.at[row, "path"] if noun == "Link" else table.loc[row, ["x", "y"]]
        digest = hashlib.blake2b(np.asarray(place, dtype=float).tobytes(), digest_size=3)
        while (name := f"new-{digest.hexdigest()}") in taken:
            digest.update(b"+")
        taken.add(name)
        table.at[row, "id"] = name
    progress.info(f"{subject(table, unnamed, noun)} had no id, and got these.")


def fill_lengths(links: pd.DataFrame, progress: Progress) -> None:
    """A pipe with no length gets the length that it was drawn with."""
    is_pipe = links["type"] == "pipe"
    links.loc[~is_pipe & links["length_m"].isna(), "length_m"] = 0.0
    blank = links["length_m"].isna()
    if "drawn_length_m" in links and blank.any():
        links.loc[blank, "length_m"] = links.loc[blank, "drawn_length_m"].astype(float)
        if (filled := blank & links["length_m"].notna()).any():
            progress.info(f"{subject(links, filled, 'Pipe')}: length taken from the map.")


def fill_roughness(links: pd.DataFrame, headloss: str, progress: Progress) -> None:
    """A pipe with no roughness gets the network's median."""
    is_pipe = links["type"] == "pipe"
    blank = is_pipe & links["roughness"].isna()
    if blank.any():
        others = links.loc[is_pipe & ~blank, "roughness"]
        roughness = others.median() if len(others) else _NEW_PIPE_ROUGHNESS[headloss]
        links.loc[blank, "roughness"] = roughness
        progress.warn(
            f"{subject(links, blank, 'Pipe')}: no roughness, so {roughness:g} is used. "
            "Fill in the field roughness to use another."
        )


def fill_end_nodes(nodes: pd.DataFrame, links: pd.DataFrame) -> None:
    """A link that does not name an end node gets the node that its line ends on."""
    for field, rows, nearest_id, is_adrift, is_shared in _blank_ends(nodes, links):
        refuse(
            links.iloc[rows],
            is_adrift,
            "Link",
            f"{field} is empty, and the line does not end on a node. Snap its end to a node "
            f"(draw one there if need be), or enter a node's id in {field}.",
        )
        refuse(
            links.iloc[rows],
            is_shared,
            "Link",
            f"{field} is empty, and several nodes lie at that end. Enter the right one's id.",
        )
        links.loc[rows, field] = nearest_id


def fill_clear_end_nodes(nodes: pd.DataFrame, links: pd.DataFrame) -> None:
    """As `fill_end_nodes`, but an end that it would refuse stays empty."""
    for field, rows, nearest_id, is_adrift, is_shared in _blank_ends(nodes, links):
        links.loc[rows, field] = np.where(is_adrift | is_shared, "", nearest_id)


def align_paths(nodes: pd.DataFrame, links: pd.DataFrame, progress: Progress) -> None:
    """Make lines run from `from_node` to `to_node`, and warn of those that end on other nodes."""
    tips, reach = _tips(links)
    named = _named_ends(nodes, links)
    is_reversed = _is_reversed(tips, named)
    if is_reversed.any():
        paths = links["path"].to_numpy(copy=True)
        for row in np.flatnonzero(is_reversed):
            paths[row] = paths[row][::-1]
        links["path"] = paths
        tips[is_reversed] = tips[is_reversed, ::-1]
    gaps = np.linalg.norm(tips - named, axis=2)
    # The margin leaves room for rounding in lines of no length, such as many valves.
    adrift = (gaps > reach[:, None] + 1e-9 * np.abs(named).max(axis=2)).any(axis=1)
    if adrift.any():
        progress.warn(
            f"{subject(links, adrift, 'Link')}: the line does not end on the nodes that from_node "
            "and to_node name. The fields decide; empty them to take the ends from the map."
        )


def _blank_ends(nodes: pd.DataFrame, links: pd.DataFrame) -> Iterator[_BlankEnds]:
    blank = (links[list(_END_FIELDS)] == "").to_numpy()
    if not blank.any():
        return
    tips, reach = _tips(links)
    is_reversed = _is_reversed(tips, _named_ends(nodes, links))  # by the one end that it names
    tips[is_reversed] = tips[is_reversed, ::-1]
    for side, field in enumerate(_END_FIELDS):
        rows = np.flatnonzero(blank[:, side])
        distances, nearest = _two_nearest(nodes, tips[rows, side])
        first, second = distances.T
        ids = nodes["id"].to_numpy()[nearest]
        yield _BlankEnds(field, rows, ids, ~(first <= reach[rows]), first == second)


def _named_ends(nodes: pd.DataFrame, links: pd.DataFrame) -> np.ndarray:
    """Where the nodes that each link names are, as (links, 2, 2); NaN for a name not found."""
    xy = np.vstack([nodes[["x", "y"]].to_numpy(), [np.nan, np.nan]])
    return xy[end_rows(nodes, links)]


def _is_reversed(tips: np.ndarray, named: np.ndarray) -> np.ndarray:
    forwards = np.nansum(np.linalg.norm(tips - named, axis=2), axis=1)
    backwards = np.nansum(np.linalg.norm(tips[:, ::-1] - named, axis=2), axis=1)
    return backwards < forwards


def _tips(links: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The first and last point of each line, as (links, 2, 2), and how far an end reaches."""
    counts = np.array([len(path) for path in links["path"]], dtype=int)
    points = np.concatenate([*links["path"], np.full((1, 2), np.nan)])
    last = np.where(counts > 0, np.cumsum(counts) - 1, -1)
    first = np.where(counts > 0, last - counts + 1, -1)
    steps = np.nan_to_num(np.linalg.norm(np.diff(points, axis=0), axis=1))
    along = np.concatenate([[0.0], np.cumsum(steps)])
    tips = np.stack([points[first], points[last]], axis=1)
    return tips, _SNAP_SHARE * (along[last] - along[first])


def _two_nearest(nodes: pd.DataFrame, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distances from each point to its two nearest nodes, and the row of the nearest."""
    xy = nodes[["x", "y"]].to_numpy()
    located = np.flatnonzero(np.isfinite(xy).all(axis=1))
    distances = np.full((len(points), 2), np.inf)
    nearest = np.zeros(len(points), dtype=int)
    given = np.isfinite(points).all(axis=1)
    if len(located) and given.any():
        distances[given], found = KDTree(xy[located]).query(points[given], k=2)
        nearest[given] = located[found[:, 0]]
    return distances, nearest
