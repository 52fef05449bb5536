"""Tanks and pumps that the shaking puts out of service, by HAZUS's fragility curves."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.special import ndtr

from ..array_types import Flags, Floats, Rows
from ..fields import Field
from ..network.columns import refuse, typed_table
from ..network.feature_checks import normalise_code
from ..randomness import derive, run_keys, text_keys, uniform
from .causes import MakeScatter

FRAGILITY_FIELD = Field("fragility", str, "Kind of tank or pumping plant, for its fragility")
DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")

_NEVER = ((np.inf, 1.0),) * len(DAMAGE_STATES)
# For each damage state: the median PGA in g, and the standard deviation of its logarithm.
# Hazus 4.2, tables 8-7 to 8-10. The first of each table is the default.
TANK_CURVES = {
    "steel_unanchored": ((0.15, 0.70), (0.35, 0.75), (0.68, 0.75), (0.95, 0.70)),
    "steel_anchored": ((0.30, 0.60), (0.70, 0.60), (1.25, 0.65), (1.60, 0.60)),
    "concrete_unanchored": ((0.18, 0.60), (0.42, 0.70), (0.70, 0.55), (1.04, 0.60)),
    "concrete_anchored": ((0.25, 0.55), (0.52, 0.70), (0.95, 0.60), (1.64, 0.70)),
    "elevated": ((0.18, 0.50), (0.55, 0.50), (1.15, 0.60), (1.50, 0.60)),
    "wood": ((0.15, 0.60), (0.40, 0.60), (0.70, 0.70), (0.90, 0.70)),
    "none": _NEVER,
}
PUMP_CURVES = {
    "small_unanchored": ((0.13, 0.60), (0.28, 0.50), (0.66, 0.65), (1.50, 0.80)),
    "small_anchored": ((0.15, 0.70), (0.36, 0.65), (0.66, 0.65), (1.50, 0.80)),
    "large_unanchored": ((0.13, 0.60), (0.28, 0.50), (0.77, 0.65), (1.50, 0.80)),
    "large_anchored": ((0.15, 0.75), (0.36, 0.65), (0.77, 0.65), (1.50, 0.80)),
    "well": ((0.15, 0.75), (0.36, 0.65), (0.72, 0.65), (1.50, 0.80)),
    "none": _NEVER,
}
_SAME_PLANT_KM = 0.05


def facility_numbers(nodes: pd.DataFrame, links: pd.DataFrame) -> Rows:
    """Every pump and tank, numbered as in `DamageStates.facility`."""
    return np.flatnonzero(np.concatenate((links["type"] == "pump", nodes["type"] == "tank")))


class Facilities:
    """The pumps and tanks, in the order of `facility_numbers`.

    A tank feels the shaking of its shortest link. Pumps that stand together are one plant, and
    meet the same luck.
    """

    def __init__(
        self,
        nodes: pd.DataFrame,
        links: pd.DataFrame,
        sites_km: Floats,
        state: str,
        make_scatter: MakeScatter,
        seed: int,
    ) -> None:
        pumps, tanks = links[links["type"] == "pump"], nodes[nodes["type"] == "tank"]
        curves = [*_curves(pumps, PUMP_CURVES, "Pump"), *_curves(tanks, TANK_CURVES, "Tank")]
        worse = np.reshape(curves, (-1, len(DAMAGE_STATES), 2))[:, DAMAGE_STATES.index(state) :]
        self._median_g, self._beta = worse[..., 0], worse[..., 1]

        felt = links.loc[[*pumps.index, *_shortest_links(tanks, links)]]
        self._pga_g = felt["pga_g"].to_numpy()
        refuse(
            pd.DataFrame({"id": [*pumps["id"], *tanks["id"]]}),
            ~(self._pga_g >= 0) & np.isfinite(self._median_g[:, 0]),
            "Tank or pump",
            "the links have no pga_g there. Run pipe damage again with a uniform PGA, or with a "
            "shaking map that has PGA and covers them.",
        )
        self._scatter = make_scatter("pga", felt)
        names = [*_plants(pumps, sites_km[pumps.index]), *("tank " + tanks["id"])]
        self._keys, self._seed = text_keys(names), seed

    def sample(self, runs: Rows) -> Flags:
        """Whether each is out of service, as (runs, facilities)."""
        pga_g = self._pga_g * np.exp(self._scatter.sample(runs))
        with np.errstate(divide="ignore"):
            # Curves of unequal spread cross, but a state is reached whenever a worse one is.
            chance = ndtr(np.log(pga_g[..., None] / self._median_g) / self._beta).max(axis=-1)
        luck = uniform(derive(run_keys(self._seed, "facilities", runs)[:, None], self._keys))
        return np.asarray(luck < chance)


def _curves(table: pd.DataFrame, curves: dict[str, tuple], noun: str) -> list[tuple]:
    table = typed_table(table, [FRAGILITY_FIELD], f"{noun}s")
    table["fragility"] = ["_".join(text.replace(",", " ").split()) for text in table["fragility"]]
    if len(table):
        normalise_code(table, "fragility", list(curves), noun, next(iter(curves)))
    return [curves[code] for code in table["fragility"]]


def _shortest_links(tanks: pd.DataFrame, links: pd.DataFrame) -> list[int]:
    by_length = links.sort_values(["length_m", "id"])
    by_length = pd.concat([by_length.dropna(subset="pga_g"), by_length])
    ends = by_length[["from_node", "to_node"]].to_numpy().ravel()
    shortest = dict(zip(ends[::-1], by_length.index.repeat(2)[::-1], strict=True))
    return [shortest.get(tank, by_length.index[0]) for tank in tanks["id"]]


def _plants(pumps: pd.DataFrame, sites_km: Floats) -> list[str]:
    """A name for each pump's plant: pumps that share a node, or stand close together."""
    ends, _ = pd.factorize(np.concatenate((pumps["from_node"], pumps["to_node"])))
    placed = np.flatnonzero(np.isfinite(sites_km).all(axis=1))
    near = placed[KDTree(sites_km[placed]).query_pairs(_SAME_PLANT_KM, output_type="ndarray")]
    start = np.concatenate((np.tile(np.arange(len(pumps)), 2), near[:, 0]))
    end = np.concatenate((len(pumps) + ends, near[:, 1]))
    size = 3 * len(pumps) + 1
    _, plant = connected_components(
        sparse.coo_matrix((np.ones(len(end)), (start, end)), (size,) * 2)
    )
    return [f"plant {name}" for name in pumps["id"].groupby(plant[: len(pumps)]).transform("min")]
