"""Draws a network that has no map, with distances as near as can be to those along its pipes.

Pivot MDS (Brandes and Pich 2006) gives the overall shape, and a stress model on the links and the
same pivots then spreads the branches. Both take time in proportion to the number of links.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from ...array_types import Floats
from ...progress import Progress
from ..topology import adjacency

_PIVOTS = 40
_ROUNDS = 60
_NO_PIPES_M = 100.0
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def generated_layout(count: int, ends: np.ndarray, lengths_m: Floats, progress: Progress) -> Floats:
    """Positions in metres, from the origin up. Pumps and valves come out short."""
    if count < 2:
        return np.zeros((count, 2))
    is_pipe = lengths_m > 0
    usual_m = float(np.median(lengths_m[is_pipe]).clip(1e-3, 1e6)) if is_pipe.any() else _NO_PIPES_M
    true_spans = lengths_m.clip(1e-6, 1e9) / usual_m
    spans = np.where(is_pipe, true_spans, 0.3).clip(0.01, 1000)
    pairs, pair_spans = _connected_pairs(count, ends, spans)
    graph = sparse.csr_matrix((pair_spans, tuple(pairs.T)), shape=(count, count))
    pivots, distances = _pivots(graph, progress)
    xy = _scaled(_classical_scaling(distances), pairs, pair_spans)
    turns = _GOLDEN_ANGLE * np.arange(count)  # parts the nodes that the pivots cannot tell apart
    xy += 0.05 * np.column_stack([np.cos(turns), np.sin(turns)])
    xy = _relaxed(xy, pairs, pair_spans, pivots, distances, progress)
    if is_pipe.any():
        xy = _scaled(xy, ends[is_pipe], true_spans[is_pipe])
    return np.round((xy - xy.min(axis=0)) * usual_m, 3)


def fitted_to(layout: Floats, xy: Floats) -> Floats:
    """A layout moved, turned, scaled and maybe mirrored onto the rows of `xy` that are not NaN."""
    known = ~np.isnan(xy[:, 0])
    points, targets = layout @ (1, 1j), xy[known] @ (1, 1j)
    points -= points[known].mean()
    if spread := np.vdot(points[known], points[known]).real:
        offsets = targets - targets.mean()
        points = max(points, points.conj(), key=lambda each: abs(np.vdot(each[known], offsets)))
        points = points * np.vdot(points[known], offsets) / spread
    points += targets.mean()
    return np.column_stack([points.real, points.imag])


def _connected_pairs(count: int, ends: np.ndarray, spans: Floats) -> tuple[np.ndarray, Floats]:
    """Each pair of neighbours once, and made-up links that hold separate parts side by side."""
    _, parts = connected_components(adjacency(ends, count), directed=False)
    firsts = np.unique(parts, return_index=True)[1]
    ties = np.column_stack([firsts[np.arange(len(firsts) - 1) // 3], firsts[1:]])
    pairs = np.sort(np.vstack([ends, ties]), axis=1)
    spans = np.concatenate([spans, np.full(len(ties), 3.0)])
    by_span = np.argsort(spans, kind="stable")
    pairs, shortest = np.unique(pairs[by_span], axis=0, return_index=True)
    return pairs, spans[by_span][shortest]


def _pivots(graph: sparse.csr_matrix, progress: Progress) -> tuple[list[int], Floats]:
    """Nodes that are far from each other, and every node's distance from each: (pivots, nodes)."""
    nearest = dijkstra(graph, directed=False, indices=0)
    pivots, distances = [], []
    for _ in range(min(_PIVOTS, graph.shape[0])):
        progress.check()
        pivots.append(int(nearest.argmax()))
        distances.append(dijkstra(graph, directed=False, indices=pivots[-1]))
        nearest = np.minimum(nearest, distances[-1]) if len(pivots) > 1 else distances[-1]
    return pivots, np.array(distances)


def _classical_scaling(distances: Floats) -> Floats:
    centred = distances**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    xy = centred.T @ (vectors[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-9 * values[-1]) ** 0.25)
    return np.asarray(xy * np.where(xy[0] > 0, -1, 1))  # an eigenvector's sign is arbitrary


def _scaled(xy: Floats, pairs: np.ndarray, spans: Floats) -> Floats:
    ratios = np.linalg.norm(xy[pairs[:, 0]] - xy[pairs[:, 1]], axis=1) / spans
    drawn = ratios[ratios > 1e-12]
    return xy / np.median(drawn) if len(drawn) else xy


def _relaxed(
    xy: Floats,
    pairs: np.ndarray,
    spans: Floats,
    pivots: list[int],
    distances: Floats,
    progress: Progress,
) -> Floats:
    """Move each node towards the weighted mean of where its neighbours and the pivots want it."""
    points, count = xy[:, 0] + 1j * xy[:, 1], len(xy)
    here, there = np.vstack([pairs, pairs[:, ::-1]]).T
    spans = np.tile(spans, 2)
    link_weights = sparse.csr_matrix((spans**-2, (here, np.arange(len(here)))), (count, len(here)))
    stood_for = np.bincount(distances.argmin(axis=0), minlength=len(pivots))[:, None]
    pivot_weights = np.sqrt(stood_for) / np.where(distances > 0, distances, np.inf) ** 2
    totals = np.asarray(link_weights.sum(axis=1)).ravel() + pivot_weights.sum(axis=0)
    for _ in range(_ROUNDS):
        progress.check()
        wanted = link_weights @ _at_distance(points[there], points[here], spans)
        for pivot, distance, weight in zip(pivots, distances, pivot_weights, strict=True):
            wanted += weight * _at_distance(points[pivot], points, distance)
        points += 0.8 * (wanted / totals - points)
    return np.column_stack([points.real, points.imag])


def _at_distance(anchors: np.ndarray, points: np.ndarray, distances: Floats) -> np.ndarray:
    offsets = points - anchors
    return np.asarray(anchors + offsets * (distances / np.maximum(np.abs(offsets), 1e-12)))
