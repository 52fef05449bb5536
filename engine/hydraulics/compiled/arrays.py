"""The arrays that the kernels work on. Heads are in m and flows in m3/s throughout.

Everything that carries water is an *element*: a head-loss law between two nodes, with bounds on
its flow. Demands, emitters and openings are elements that end at one extra node, *outside*, whose
head is zero; the elevation that they discharge at is part of their loss.

    nodes:     the network's, in order of elimination | outside | damage points
    elements:  links | demands and emitters | each damage point's onward pipe and opening

A damaged link's own element stands for the pipe up to its first point. A break is two points with
a closed pipe between them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...array_types import Flags, Floats

Indices = NDArray[np.uint32]  # unsigned, which spares numba the test for a negative index

# Conductances, in m3/s per m, that hold a head still and that keep a lone node's equation solvable.
FIXED_HEAD = 1e30
FREE_HEAD = 1e-15

# Head-loss laws; see `laws`.
QUADRATIC, HAZEN_WILLIAMS, DARCY_WEISBACH, POWER, CURVE, CONSTANT_POWER, BREAKER = range(7)
PIPE_LAWS = (QUADRATIC, HAZEN_WILLIAMS, DARCY_WEISBACH)

# The end whose head a valve holds at its setting. Its flow then ignores the head at its other end.
HOLDS_NEITHER, HOLDS_START, HOLDS_END = range(3)

NOT_FED, FROM_OUTSIDE = -1, -2  # in place of a link in `Model.feed_link`

ELEMENT = np.dtype(
    [
        ("start", np.uint32),
        ("end", np.uint32),
        ("law", np.uint16),
        ("holds", np.uint16),
        ("link", np.uint32),  # the row in the links table, for a link or a part of one
        ("offset", np.float64),  # loss at zero flow: an elevation, or minus a pump's head
        ("resistance", np.float64),
        ("quadratic", np.float64),  # loss over flow squared
        ("lowest", np.float64),  # bounds on the flow
        ("highest", np.float64),
        ("flow", np.float64),
    ]
)

LINK = np.dtype(
    [
        ("start_entry", np.uint32),  # where its two ends lie in `Work.entries`; often the same
        ("end_entry", np.uint32),
        ("curve_from", np.uint32),  # rows of `Model.curves`
        ("curve_to", np.uint32),
        ("exponent", np.float64),
        ("reynolds_per_flow", np.float64),
        ("relative_roughness", np.float64),
        ("typical_flow", np.float64),
        ("start_elevation", np.float64),
        ("end_elevation", np.float64),
        ("is_one_way", np.bool_),
        ("is_closed", np.bool_),
    ],
    align=True,
)

REGULATOR = np.dtype([("link", np.uint32), ("is_prv", np.bool_), ("head", np.float64)], align=True)


class Pattern(NamedTuple):
    """The sparsity of the factorised matrix, which no damage changes.

    A pair of joined nodes has an entry below the diagonal and one beside it, in the earlier node's
    column and row. Up to `first_skew` the two are equal, and stored once.
    """

    column_start: Indices  # node k is joined to the later nodes in neighbour[start[k]:start[k + 1]]
    neighbour: Indices
    fill: Indices  # for each pair of a column's neighbours in turn, the pair that joins them
    first_skew: int


class Model(NamedTuple):
    """The intact network. Read only, and shared by all threads."""

    elements: NDArray[np.void]
    links: NDArray[np.void]
    regulators: NDArray[np.void]  # the PRVs and PSVs that have a setting
    curves: Floats
    emitter_exponent: float
    node_of_row: Indices
    elevation: Floats
    head: Floats
    inflow: Floats
    held: Floats  # a vast conductance where the head is fixed, a vanishing one elsewhere
    is_source: Flags
    is_full: Flags
    is_empty: Flags
    adjacent_start: Indices  # the links at each node, in compressed rows
    adjacent_link: Indices
    adjacent_node: Indices
    feeds: Indices  # a tree of (from, to), along which all that is wet can be reached from outside
    feed_link: NDArray[np.int32]  # the link by which that tree reaches each node
    pattern: Pattern


class Work(NamedTuple):
    """One thread's copy of the network as damaged, and its scratch space."""

    elements: NDArray[np.void]
    head: Floats
    is_wet: Flags
    is_removed: Flags
    queue: Indices
    first_point: Indices  # of each link; 0 if it is whole
    # The linearised flow is base + start_gain * (rise at start) - end_gain * (rise at end).
    base: Floats
    start_gain: Floats
    end_gain: Floats
    entries: Floats  # magnitudes of the off-diagonal entries: those below, then the skew beside
    drain: Floats  # what the diagonal exceeds the rest of its column by
    surplus: Floats  # the right-hand side: inflow less outflow
    pivot: Floats
    chain_gain: Floats  # of each point, towards the start of its link
    rise: Floats  # the solution: the change in each head


def new_work(model: Model, point_count: int) -> Work:
    """Room for any state with up to `point_count` damage points."""
    nodes = len(model.head) + point_count
    elements = len(model.elements) + 2 * point_count
    return Work(
        elements=np.zeros(elements, ELEMENT),
        head=np.zeros(nodes),
        is_wet=np.zeros(nodes, np.bool_),
        is_removed=np.zeros(nodes, np.bool_),
        queue=np.zeros(nodes, np.uint32),
        first_point=np.zeros(len(model.links), np.uint32),
        base=np.zeros(elements),
        start_gain=np.zeros(elements),
        end_gain=np.zeros(elements),
        entries=np.zeros(2 * len(model.pattern.neighbour) - model.pattern.first_skew),
        drain=np.zeros(nodes),
        surplus=np.zeros(nodes),
        pivot=np.zeros(nodes),
        chain_gain=np.zeros(nodes),
        rise=np.zeros(nodes),
    )
