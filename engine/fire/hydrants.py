"""Hydrants: which junction feeds each, which to study, and the property around them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..array_types import Floats, Rows
from ..damage.register.ids import rows_named
from ..errors import InputError, name_some
from ..network.model import Network
from ..progress import Progress
from .buildings import nearest_junctions

DEFAULT_FIRE_FLOW_LPS = 63.0  # 1,000 US gallons a minute
_SMALLEST_HYDRANT_MAIN_MM = 149.0
_USUAL_SPACING_M = 100.0


class Buildings(NamedTuple):
    """Their centres, in the plane of the network's nodes, and what they would cost to replace."""

    points_m: Floats
    value: Floats

    def near(self, hydrants: pd.DataFrame, radius_m: float) -> list[Rows]:
        """The buildings within the radius of each hydrant."""
        placed = np.flatnonzero(np.isfinite(self.points_m).all(axis=1))
        tree = KDTree(self.points_m[placed])
        return [
            placed[tree.query_ball_point(point, radius_m) if np.isfinite(point).all() else []]
            for point in hydrants[["x", "y"]].to_numpy(float)
        ]


def at_junctions(nodes: pd.DataFrame, required_lps: float | Floats) -> pd.DataFrame:
    """A table of hydrants, with one at every junction, and indexed as the nodes are.

    It has `id`, `junction` (empty if none feeds it), `required_lps`, and `x` and `y` in m.
    """
    table = nodes[["id", "x", "y"]].assign(junction=nodes["id"], required_lps=required_lps)
    return table[nodes["type"] == "junction"]


def on_mains(network: Network, hydrants: pd.DataFrame) -> pd.DataFrame:
    """Those that could be real, for want of a layer: on mains, and a usual distance apart."""
    links = network.links
    mains = links[(links["type"] == "pipe") & (links["diameter_mm"] >= _SMALLEST_HYDRANT_MAIN_MM)]
    is_on_main = hydrants["junction"].isin([*mains["from_node"], *mains["to_node"]])
    some = (hydrants[is_on_main] if is_on_main.any() else hydrants).sort_values("id")
    placed = some.dropna(subset=["x", "y"])
    if placed.empty:
        return some
    tree, is_kept = KDTree(placed[["x", "y"]].to_numpy()), np.ones(len(placed), bool)
    for row, near in enumerate(tree.query_ball_tree(tree, _USUAL_SPACING_M)):
        if is_kept[row]:
            is_kept[near] = np.equal(near, row)
    return placed[is_kept]


def feeding_junctions(
    nodes: pd.DataFrame, hydrants: pd.DataFrame, reach_m: float, progress: Progress
) -> list[str]:
    """The one named in `node`; or one in reach with the hydrant's own id; or else the nearest."""
    junctions = nodes[nodes["type"] == "junction"].sort_values("id")
    ids, points_m = pd.Index(junctions["id"]), hydrants[["x", "y"]].to_numpy(float)
    sites_m = junctions[["x", "y"]].to_numpy(float)
    rows = nearest_junctions(junctions, points_m, reach_m)
    namesake = ids.get_indexer(hydrants["id"])
    is_far = np.hypot(*(sites_m[namesake] - points_m).T) > reach_m
    rows = np.where((namesake >= 0) & ~is_far, namesake, rows)
    named = rows_named(list(ids), list(hydrants["node"]))
    if (is_unknown := (named < 0) & (hydrants["node"] != "")).any():
        progress.warn(
            f"The hydrants' field node holds {name_some(hydrants['node'][is_unknown])}, which are "
            "not junctions. Those hydrants go to the nearest one."
        )
    rows = np.where(named >= 0, named, rows)
    if (rows < 0).all():
        raise InputError(
            f"None of the hydrants is within {reach_m:g} m of a junction. Check the layer's CRS, "
            "filter and selection."
        )
    if (rows < 0).any():
        progress.warn(
            f"The hydrants {name_some(hydrants['id'][rows < 0])} have no geometry or are over "
            f"{reach_m:g} m from any junction, and get no result."
        )
    return [ids[row] if row >= 0 else "" for row in rows]
