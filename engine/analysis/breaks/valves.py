"""Puts each isolation valve at one end of a link."""

import numpy as np
import pandas as pd

from ...array_types import Floats, Rows
from ...errors import InputError, name_some
from ...network.model import Network
from ...network.nearest import nearest_on_paths
from ...network.topology import end_rows
from ...progress import QUIET, Progress

DEFAULT_REACH_M = 10.0
_AT_THE_NODE_M = 0.01


def placed_valves(
    network: Network,
    valves: pd.DataFrame,
    reach_m: float = DEFAULT_REACH_M,
    progress: Progress = QUIET,
) -> pd.DataFrame:
    """The valves that have a place, with `link` and `node` filled in.

    They come with `id`, `link`, `node`, `x` and `y`, in metres as the network's paths are. One
    that names no link goes to the nearest, and one that names no node to its link's nearer end.
    """
    links = network.links.sort_values("id").reset_index(drop=True)
    paths, points = list(links["path"]), valves[["x", "y"]].to_numpy(float)
    ends, named = links[["from_node", "to_node"]].to_numpy(), valves["node"].to_numpy()
    link = pd.Index(links["id"]).get_indexer(valves["link"])
    is_at_end = (ends[link] == named[:, None]) & (link >= 0)[:, None]
    is_named, end = is_at_end.any(axis=1), is_at_end.argmax(axis=1)
    is_wrong = (valves["link"] != "").to_numpy() & ((link < 0) | ((named != "") & ~is_named))
    if is_wrong.any():
        progress.warn(
            f"The valves {name_some(valves['id'][is_wrong])} name a link that is not in the "
            "network, or a node that is not at its end. They are placed by where they lie."
        )

    share, distance_m = end.astype(float), np.where(is_named, 0.0, np.inf)
    is_loose = is_wrong | (link < 0)
    for row in np.flatnonzero(~is_loose & ~is_named):
        progress.check()
        _, (share[row],), (gap_m,) = nearest_on_paths([paths[link[row]]], points[[row]])
        distance_m[row] = 0.0 if np.isfinite(gap_m) else np.inf
    link[is_loose], share[is_loose], distance_m[is_loose] = nearest_on_paths(
        paths, points[is_loose], progress
    )
    end = (share > 0.5).astype(np.int64)

    is_placed = distance_m <= reach_m
    if not is_placed.any():
        raise InputError(
            f"No isolation valve is within {reach_m:g} m of a link, or names one in the fields "
            "link and node. Check the layer's CRS, filter and selection."
        )
    if not is_placed.all():
        progress.warn(
            f"The valves {name_some(valves['id'][~is_placed])} have no geometry or are over "
            f"{reach_m:g} m from any link, and are left out."
        )
    node = end_rows(network.nodes, links)[link, end]
    if (is_doubtful := is_loose & is_placed & _on_a_fork(network, node, points)).any():
        progress.warn(
            f"The valves {name_some(valves['id'][is_doubtful])} lie right on a node where three "
            "or more links meet, so which one they shut is a guess. Move each along its pipe, or "
            "name the pipe in a field called link."
        )
    return valves.assign(link=links["id"].to_numpy()[link], node=ends[link, end])[is_placed]


def _on_a_fork(network: Network, node: Rows, points: Floats) -> np.ndarray:
    degree = np.bincount(end_rows(network.nodes, network.links).ravel())
    gap_m = np.hypot(*(network.nodes[["x", "y"]].to_numpy(float)[node] - points).T)
    return np.asarray((degree[node] > 2) & (gap_m < _AT_THE_NODE_M))
