"""Turns a snapshot into the arrays that the kernels read."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ...array_types import Rows
from ..snapshot import Snapshot
from . import arrays
from .coefficients import link_laws
from .ordering import elimination_order, factor_pattern

# Still water behind a check valve could stand at any head above its supply's. A trace of seepage
# at every junction settles it at the supply's.
SEEPAGE_M3S = 1e-9


def build_model(snapshot: Snapshot) -> arrays.Model:
    """The intact network, with EPANET's heads and flows as its first guess."""
    nodes, links = snapshot.nodes, snapshot.links
    node_count = len(nodes.head_m)
    regulators = _regulators(snapshot)
    node_of_row = elimination_order(node_count, links.from_node, links.to_node, regulators["link"])
    start, end = node_of_row[links.from_node], node_of_row[links.to_node]
    pattern, start_entry, end_entry = factor_pattern(node_count, start, end, regulators["link"])

    elements, records, curves = link_laws(snapshot)
    elements["start"], elements["end"], elements["link"] = start, end, np.arange(len(start))
    _set_bounds(snapshot, elements)
    records["start_entry"], records["end_entry"] = start_entry, end_entry
    records["start_elevation"], records["end_elevation"] = snapshot.pipe_end_elevations_m
    records["is_one_way"], records["is_closed"] = links.is_one_way, links.is_closed

    def by_node(values: NDArray[Any], outside: float) -> NDArray[Any]:
        ordered = np.full(node_count + 1, outside, values.dtype)
        ordered[node_of_row] = values
        return ordered

    link_ends = np.concatenate((start, end))
    degree = np.bincount(link_ends, minlength=node_count)
    by_end = np.argsort(link_ends, kind="stable")
    feeds, feed_link = _feeds(elements, node_of_row[nodes.is_source], node_count)
    return arrays.Model(
        elements=np.concatenate((elements, _outlets(snapshot, node_of_row))),
        links=records,
        regulators=regulators,
        curves=curves,
        emitter_exponent=float(snapshot.emitter_exponent),
        node_of_row=node_of_row.astype(np.uint32),
        elevation=by_node(nodes.elevation_m, 0.0),
        head=by_node(nodes.head_m, 0.0),
        inflow=by_node(np.maximum(-nodes.demand_m3s, 0.0) - SEEPAGE_M3S, 0.0),
        held=by_node(
            np.where(nodes.is_junction, arrays.FREE_HEAD, arrays.FIXED_HEAD), arrays.FIXED_HEAD
        ),
        is_source=by_node(nodes.is_source, False),
        is_full=by_node(nodes.is_full, False),
        is_empty=by_node(nodes.is_empty, False),
        adjacent_start=np.cumsum([0, *degree]).astype(np.uint32),
        adjacent_link=(by_end % len(start)).astype(np.uint32),
        adjacent_node=np.concatenate((end, start))[by_end].astype(np.uint32),
        feeds=feeds,
        feed_link=feed_link,
        pattern=pattern,
    )


def _set_bounds(snapshot: Snapshot, elements: NDArray[np.void]) -> None:
    nodes, links = snapshot.nodes, snapshot.links
    start, end = links.from_node, links.to_node
    no_forward = links.is_closed | nodes.is_empty[start] | nodes.is_full[end]
    no_backward = links.is_closed | nodes.is_full[start] | nodes.is_empty[end] | links.is_one_way
    limit = np.where((links.kind == "fcv") & ~np.isnan(links.setting), links.setting, np.inf)
    elements["highest"] = np.where(no_forward, 0.0, np.maximum(limit, 0.0))
    elements["lowest"] = np.where(no_backward, 0.0, -np.inf)
    elements["flow"] = np.clip(links.flow_m3s, elements["lowest"], elements["highest"])


def _feeds(
    elements: NDArray[np.void], sources: Rows, outside: int
) -> tuple[arrays.Indices, NDArray[np.int32]]:
    """By the fewest links, so that a break puts few nodes in doubt."""
    forward = np.flatnonzero(elements["highest"] > 0)
    backward = np.flatnonzero(elements["lowest"] < 0)
    start, end = elements["start"], elements["end"]
    upper = np.concatenate((start[forward], end[backward], np.full(len(sources), outside)))
    lower = np.concatenate((end[forward], start[backward], sources))
    link = np.concatenate((forward, backward, np.full(len(sources), arrays.FROM_OUTSIDE)))
    ways = sparse.csr_matrix((np.ones(len(link)), (upper, lower)), (outside + 1, outside + 1))
    order, feeder = breadth_first_order(ways, outside)
    feed_link, is_feed = np.full(outside + 1, arrays.NOT_FED, np.int32), feeder[lower] == upper
    feed_link[lower[is_feed]], feed_link[outside] = link[is_feed], arrays.FROM_OUTSIDE
    return np.column_stack((feeder[order[1:]], order[1:])).astype(np.uint32), feed_link


def _outlets(snapshot: Snapshot, node_of_row: Rows) -> NDArray[np.void]:
    """Wagner's demands, p = required * (q / demand) ** 2 up to the demand, and the emitters."""
    nodes = snapshot.nodes
    customers, emitters = np.flatnonzero(nodes.demand_m3s > 0), np.flatnonzero(nodes.emitter > 0)
    rows = np.concatenate((customers, emitters))
    outlets = np.zeros(len(rows), arrays.ELEMENT)
    outlets["start"], outlets["end"] = node_of_row[rows], len(node_of_row)
    outlets["offset"] = nodes.elevation_m[rows]

    demands, sprays = outlets[: len(customers)], outlets[len(customers) :]
    demands["highest"] = demands["flow"] = nodes.demand_m3s[customers]
    demands["quadratic"] = snapshot.required_pressure_m / nodes.demand_m3s[customers] ** 2
    sprays["law"], sprays["highest"] = arrays.POWER, np.inf
    sprays["resistance"] = nodes.emitter[emitters] ** (-1 / snapshot.emitter_exponent)
    return outlets


def _regulators(snapshot: Snapshot) -> NDArray[np.void]:
    links = snapshot.links
    rows = np.flatnonzero(np.isin(links.kind, ("prv", "psv")) & links.is_one_way)
    regulators = np.zeros(len(rows), arrays.REGULATOR)
    regulators["link"], regulators["is_prv"] = rows, links.kind[rows] == "prv"
    watched = np.where(regulators["is_prv"], links.to_node[rows], links.from_node[rows])
    regulators["head"] = snapshot.nodes.elevation_m[watched] + links.setting[rows]
    return regulators
