"""Water stored for fires, which is used before the mains' and is not refilled."""

import numpy as np
from scipy.spatial import KDTree

from ..array_types import Flags, Floats, Rows
from ..fields import Field
from .outbreaks import FireOptions, Fires

CISTERN_FIELD = Field("cistern_m3", float, "Water stored for fires (m³)")


class Cisterns:
    """Each fire, as it starts, claims what it will need from those in reach, the nearest first."""

    def __init__(self, volume_m3: Floats, sites_km: Floats, options: FireOptions) -> None:
        self._rows = np.flatnonzero(volume_m3 > 0)
        self._seconds = volume_m3[self._rows] / (options.flow_lps / 1000)
        self._duration_s = options.duration_s
        self._in_reach: dict[int, list[int]] = {}
        is_placed = np.isfinite(sites_km).all(axis=1)
        placed = np.flatnonzero(is_placed)
        tree, found = KDTree(sites_km[placed]), []
        for cistern, row in enumerate(self._rows):
            found.append((-1.0, cistern, row))
            if is_placed[row]:
                near = placed[tree.query_ball_point(sites_km[row], options.cistern_reach_m / 1000)]
                gaps = np.linalg.norm(sites_km[near] - sites_km[row], axis=1)
                found += [(gap, cistern, node) for gap, node in zip(gaps, near, strict=True)]
        for _, cistern, node in sorted(found):
            self._in_reach.setdefault(int(node), []).append(cistern)

    def supply(self, fires: Fires, imagined: Fires) -> tuple[Rows, Flags]:
        """The seconds for which they feed each fire, and whether they could feed each imagined one
        to its end with what the earlier fires have left.
        """
        nodes, left = np.concatenate((fires.node, imagined.node)), self._seconds.copy()
        seconds = np.zeros(len(nodes))
        for place in np.argsort(np.concatenate((fires.start_s, imagined.start_s)), kind="stable"):
            if nodes[place] in self._in_reach:
                stock = left if place < len(fires.node) else left.copy()
                for cistern in self._in_reach[nodes[place]]:
                    taken = min(stock[cistern], self._duration_s - seconds[place])
                    stock[cistern] -= taken
                    seconds[place] += taken
        real, tried = np.split(np.rint(seconds).astype(np.int64), [len(fires.node)])
        return real, tried == self._duration_s
