"""Gives buildings, and other things on the map, to the nearest junction."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..array_types import Floats, Rows
from ..errors import InputError
from ..progress import Progress


def nearest_junctions(nodes: pd.DataFrame, points_m: Floats, reach_m: float) -> Rows:
    """Each point's, as a row of the nodes; -1 if none is in reach. In one place, the first id."""
    junctions = nodes.reset_index(drop=True).sort_values("id").dropna(subset=["x", "y"])
    junctions = junctions[junctions["type"] == "junction"].drop_duplicates(["x", "y"])
    rows, is_placed = np.full(len(points_m), -1), np.isfinite(points_m).all(axis=1)
    if len(junctions) and is_placed.any():
        distances_m, nearest = KDTree(junctions[["x", "y"]].to_numpy()).query(points_m[is_placed])
        rows[is_placed] = np.where(distances_m <= reach_m, junctions.index[nearest], -1)
    return rows


def at_nearest_junctions(
    nodes: pd.DataFrame,
    points_m: Floats,
    amounts: Floats,
    reach_m: float,
    noun: str,
    progress: Progress,
) -> Floats:
    """For each node, the sum of the amounts nearest to it. The nodes' `x` and `y` are in metres."""
    rows = nearest_junctions(nodes, points_m, reach_m)
    is_near = rows >= 0
    if not is_near.any():
        raise InputError(
            f"None of the {noun} is within {reach_m:g} m of a junction. Check the layer's CRS, "
            "filter and selection."
        )
    if not is_near.all():
        progress.warn(
            f"{(~is_near).sum():,} of the {len(is_near):,} {noun} have no geometry or are over "
            f"{reach_m:g} m from any junction, and are left out."
        )
    return np.bincount(rows[is_near], amounts[is_near], len(nodes)).astype(float)
