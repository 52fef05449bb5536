"""Solves the linearised mass balances for the change in each head.

A valve that holds a pressure makes the matrix unsymmetric, so this is LDL up to the first such
valve, and LU from there. Every column is diagonally dominant, so no pivoting is needed. Each pivot
is summed from its column, after Grassmann, Taksar and Heyman (1985). Nothing is subtracted, and so
open valves and closed ones, whose conductances lie fifteen orders of magnitude apart, cost no
accuracy.
"""

import numpy as np

from .arrays import FREE_HEAD, Model, Pattern, Work
from .damage import pipe_after
from .jit import inlined, kernel
from .lanes import Lanes, multiply_add


@kernel
def solve_rises(model: Model, work: Work, node_count: int) -> None:
    """Fill `work.rise` from the elements' linearised flows."""
    _assemble(model, work)
    condense_points(model, work, node_count)
    eliminate(model, work, 0, len(model.node_of_row), 0)
    substitute(model, work, 0, len(model.node_of_row))
    expand_points(model, work, node_count)


@kernel
def solve_transposed(model: Model, work: Work) -> None:
    """Solve the transposed equations of the network with no damage points, in `work.rise`."""
    _assemble(model, work)
    eliminate(model, work, 0, len(model.node_of_row), 0)
    column_start, neighbour, _, _ = model.pattern
    for node in range(len(model.node_of_row)):
        passed = work.rise[node] * work.pivot[node]
        for pair in range(column_start[node], column_start[node + 1]):
            work.rise[neighbour[pair]] += work.entries[_beside(model.pattern, pair)] * passed
    for node in range(len(model.node_of_row) - 1, -1, -1):
        for pair in range(column_start[node], column_start[node + 1]):
            work.rise[node] += work.entries[pair] * work.rise[neighbour[pair]]
        work.rise[node] *= work.pivot[node]
    work.rise[len(model.node_of_row)] = 0.0


@kernel
def _assemble(model: Model, work: Work) -> None:
    work.entries[:] = 0.0
    for node in range(len(model.head)):
        work.drain[node] = model.held[node]
        work.surplus[node] = model.inflow[node] if work.is_wet[node] else 0.0
    for index in range(len(model.elements)):
        add_element(model, work, index)


@inlined
def add_element(model: Model, work: Work, index: int) -> None:
    """Put its tangent into the equations. Those past the model's own go in with their points."""
    start, end = work.elements[index]["start"], work.elements[index]["end"]
    if index >= len(model.elements):
        return
    work.surplus[start] -= work.base[index]
    if index >= len(model.links):
        work.drain[start] += work.start_gain[index]
    elif work.first_point[index] == 0:
        work.surplus[end] += work.base[index]
        join(work, model.links[index], work.start_gain[index], work.end_gain[index])


@inlined
def join(work: Work | Lanes, link: np.void, start_gain: Lanes, end_gain: Lanes) -> None:
    """Add a link's conductance to its entries."""
    work.entries[link["start_entry"]] += start_gain
    if link["end_entry"] != link["start_entry"]:
        work.entries[link["end_entry"]] += end_gain


@inlined
def condense_points(model: Model, work: Work, node_count: int) -> None:
    """Eliminate each pipe's points from start to end, into the entries it has when whole."""
    for point in range(len(model.head), node_count):
        pipe = pipe_after(model, point)
        link = work.elements[pipe]["link"]
        arriving = work.base[link] if work.first_point[link] == point else work.base[pipe - 2]
        work.surplus[point] = arriving - work.base[pipe] - work.base[pipe + 1]
        work.drain[point] = work.start_gain[pipe + 1] + FREE_HEAD
    onward = 0.0
    for point in range(len(model.head), node_count):
        pipe = pipe_after(model, point)
        link, following = work.elements[pipe]["link"], work.elements[pipe]["end"]
        start = work.elements[link]["start"]
        back = work.start_gain[link] if work.first_point[link] == point else onward
        ahead = work.start_gain[pipe]
        inverse = 1 / (work.drain[point] + back + ahead)
        work.pivot[point], work.chain_gain[point] = inverse, back
        for node, gain in ((start, back), (following, ahead)):
            work.drain[node] += gain * inverse * work.drain[point]
            work.surplus[node] += gain * inverse * work.surplus[point]
        onward = back * ahead * inverse
        if following < len(model.head):
            work.surplus[following] += work.base[pipe]
            join(work, model.links[link], onward, onward)


@inlined
def _beside(pattern: Pattern, pair: int) -> np.uint32:
    """Where a pair's entry beside the diagonal lies. The one below lies at `pair`."""
    gap = len(pattern.neighbour) - pattern.first_skew
    return np.uint32(pair + gap if pair >= pattern.first_skew else pair)


@kernel
def eliminate(model: Model, work: Work | Lanes, first_node: int, stop_node: int, done: int) -> int:
    """Pass these nodes' equations on to their later neighbours.

    `done` is how much of the pattern's fill lies before them. Returns the same for the next nodes.
    """
    column_start, neighbour, fill, first_skew = pattern = model.pattern
    entries, drain, surplus, filled = work.entries, work.drain, work.surplus, done
    for node in range(np.uint32(first_node), np.uint32(stop_node)):
        first, stop = column_start[node], column_start[node + 1]
        diagonal = drain[node]
        for pair in range(first, stop):
            diagonal += entries[pair]
        inverse = work.pivot[node] = 1 / diagonal
        own_drain, own_surplus = drain[node], surplus[node]
        for pair in range(first, stop):
            below, beside = entries[pair] * inverse, entries[_beside(pattern, pair)] * inverse
            later = neighbour[pair]
            drain[later] = multiply_add(beside, own_drain, drain[later])
            surplus[later] = multiply_add(below, own_surplus, surplus[later])
            for other in range(np.uint32(pair + 1), stop):
                joined, filled = fill[np.uint64(filled)], filled + 1
                entries[joined] = multiply_add(entries[other], beside, entries[joined])
                if joined >= first_skew:
                    entries[_beside(pattern, joined)] += entries[_beside(pattern, other)] * below
    return filled


@kernel
def substitute(model: Model, work: Work | Lanes, first_node: int, stop_node: int) -> None:
    """Find these nodes' rises, from the last to the first. Those of later nodes must be known."""
    column_start, neighbour, _, _ = model.pattern
    for signed in range(stop_node - 1, first_node - 1, -1):
        node = np.uint32(signed)
        total = work.surplus[node]
        for pair in range(column_start[node], column_start[node + 1]):
            beside = work.entries[_beside(model.pattern, pair)]
            total = multiply_add(beside, work.rise[neighbour[pair]], total)
        work.rise[node] = total * work.pivot[node]


@inlined
def expand_points(model: Model, work: Work, node_count: int) -> None:
    """Find the points' rises from those of their pipes' ends."""
    for point in range(node_count - 1, len(model.head) - 1, -1):
        pipe = pipe_after(model, point)
        link, following = work.elements[pipe]["link"], work.elements[pipe]["end"]
        work.rise[point] = work.pivot[point] * (
            work.surplus[point]
            + work.chain_gain[point] * work.rise[work.elements[link]["start"]]
            + work.start_gain[pipe] * work.rise[following]
        )
