"""Sorts the elements into those that lanes can share, and the rest.

Most elements are *plain*: whole two-way pipes, and demands. They are worked on in all lanes at
once. The *odd* ones, such as pumps, valves, damaged pipes and their openings, differ from state to
state or need branches, and stay in each lane's own `Work`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import arrays
from .arrays import Indices, Model
from .ordering import NODES_PER_BLOCK

PIPE = np.dtype(
    [
        *((name, np.uint32) for name in ("link", "law", "start", "end")),
        *((name, np.uint32) for name in ("start_entry", "end_entry")),
        *((name, np.float64) for name in ("resistance", "quadratic", "flow")),
    ]
)
DEMAND = np.dtype([(name, np.float64) for name in ("offset", "quadratic", "highest")])
BLOCK = np.dtype([(name, np.uint32) for name in ("node", "stop_node", "pipe", "stop_pipe")])


class Plain(NamedTuple):
    """Which elements are plain while undamaged. Links that are closed are neither."""

    pipes: NDArray[np.void]
    place_of_link: NDArray[np.int32]  # among the pipes, or -1
    demands: NDArray[np.void]  # by node, all zero where there is none
    blocks: NDArray[np.void]  # nodes in order, each with the pipes whose earlier end it is
    odd: Indices
    element_count: int  # any that the model has beyond these are draws, and odd


def plain_elements(model: Model) -> Plain:
    """The pipes are in the order of their nodes, to keep what they touch in the cache."""
    links, outlets = np.split(model.elements, [len(model.links)])
    is_plain = np.isin(links["law"], arrays.PIPE_LAWS)
    is_plain &= np.isinf(links["lowest"]) & np.isinf(links["highest"])
    rows, earlier = np.flatnonzero(is_plain), np.minimum(links["start"], links["end"])
    rows = rows[np.argsort(earlier[rows], kind="stable")]
    pipes, place_of_link = np.zeros(len(rows), PIPE), np.full(len(links), -1, np.int32)
    for name in PIPE.names or ():
        pipes[name] = (model.links if name.endswith("entry") else links)[name][rows]
    place_of_link[rows] = np.arange(len(rows))

    is_demand, demands = outlets["law"] == arrays.QUADRATIC, np.zeros(len(model.head), DEMAND)
    for name in DEMAND.names or ():
        demands[name][outlets["start"][is_demand]] = outlets[name][is_demand]
    odd = np.flatnonzero(np.concatenate((~is_plain & ~model.links["is_closed"], ~is_demand)))
    blocks = _blocks(len(model.node_of_row), earlier[rows])
    return Plain(pipes, place_of_link, demands, blocks, odd.astype(np.uint32), len(model.elements))


def _blocks(node_count: int, earlier_ends: Indices) -> NDArray[np.void]:
    nodes = np.append(np.arange(0, node_count, NODES_PER_BLOCK), node_count)
    pipes = np.searchsorted(earlier_ends, nodes)
    return np.array(list(zip(nodes, nodes[1:], pipes, pipes[1:], strict=False)), BLOCK)
