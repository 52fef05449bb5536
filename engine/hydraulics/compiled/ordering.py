"""The order of elimination and the sparsity of the factors, found once for each network."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order
from scipy.sparse.linalg import splu

from ...array_types import Rows
from .arrays import Pattern

NODES_PER_BLOCK = 256  # whose equations, in all lanes, stay in the processor's cache


def elimination_order(node_count: int, start: Rows, end: Rows, skew_links: Rows) -> Rows:
    """Each node's place. The fill is that of minimum degree, whatever is done here for speed.

    Any order that keeps a node before its parent in the elimination tree has the same fill. Last
    come the nodes that the skew links make unsymmetric. The others go a neighbourhood at a time,
    and within one so that a node seldom waits for the one before it.
    """
    place, parent, size = _minimum_degree(node_count, start, end)
    tree = sparse.csr_matrix(
        (np.ones(node_count), (parent, np.arange(node_count))), (node_count + 1, node_count + 1)
    )
    from_root = depth_first_order(tree, node_count, return_predecessors=False)
    block = (node_count - np.argsort(from_root)[:-1]) // NODES_PER_BLOCK
    height, is_skew = [0] * (node_count + 1), [False] * (node_count + 1)
    for node in np.minimum(place[start], place[end])[skew_links]:
        is_skew[node] = True
    for node, above in enumerate(parent.tolist()):
        height[above] = max(height[above], height[node] + 1)
        is_skew[above] |= is_skew[node]
    keys = np.array([size, height[:-1], block, is_skew[:-1]])
    return np.argsort(np.lexsort(keys))[place]


def _minimum_degree(node_count: int, start: Rows, end: Rows) -> tuple[Rows, Rows, Rows]:
    """Each node's place; and by place, its parent (`node_count` for none) and its column's size."""
    joined = sparse.coo_matrix((np.ones(len(start)), (start, end)), (node_count, node_count))
    joined = (joined + joined.T).tocsc()
    dominant = sparse.diags(np.ravel(joined.sum(axis=0)) + 1e-3) - joined
    factors = splu(dominant.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    below = sparse.tril(factors.L, -1).tocsc()
    below.sort_indices()
    size = np.diff(below.indptr)
    parent = np.where(size > 0, np.append(below.indices, 0)[below.indptr[:-1]], node_count)
    return factors.perm_c.astype(np.int64), parent, size


def factor_pattern(
    node_count: int, start: Rows, end: Rows, skew_links: Rows
) -> tuple[Pattern, Rows, Rows]:
    """For nodes numbered in order of elimination. Also the entries of each link's start and end."""
    earlier, later = np.minimum(start, end), np.maximum(start, end)
    sizes, neighbour = _columns(node_count, earlier, later)
    column_start = np.concatenate(([0], np.cumsum(sizes)))
    pair_keys = np.repeat(np.arange(node_count), sizes) * node_count + neighbour  # these rise

    def pairs_of(first: Rows, second: Rows) -> Rows:
        return np.searchsorted(pair_keys, first.astype(np.int64) * node_count + second)

    # Each two neighbours of a node have a pair of their own. Columns of one size go together.
    fill_start = np.concatenate(([0], np.cumsum(sizes * (sizes - 1) // 2)))
    fill = np.empty(fill_start[-1], np.uint32)
    for size in np.unique(sizes[sizes > 1]):
        nodes = np.flatnonzero(sizes == size)[:, None]
        first, second = (neighbour[column_start[nodes] + at] for at in np.triu_indices(size, 1))
        fill[fill_start[nodes] + np.arange(first.shape[1])] = pairs_of(first, second)
    first_skew = int(column_start[earlier[skew_links].min(initial=node_count)])
    pattern = Pattern(column_start.astype(np.uint32), neighbour.astype(np.uint32), fill, first_skew)
    below = pairs_of(earlier, later)
    beside = np.where(below < first_skew, below, below + len(neighbour) - first_skew)
    return pattern, np.where(start < end, below, beside), np.where(start < end, beside, below)


def _columns(node_count: int, earlier: Rows, later: Rows) -> tuple[Rows, Rows]:
    """How many later neighbours each node has at its elimination, and all of those in order."""
    by_node = np.argsort(earlier)
    bounds = np.searchsorted(earlier[by_node], np.arange(node_count + 1)).tolist()
    linked = later[by_node].tolist()
    passed_on: dict[int, list[int]] = {}
    sizes, neighbours = [], []
    for node in range(node_count):
        column = sorted({*linked[bounds[node] : bounds[node + 1]], *passed_on.pop(node, ())})
        sizes.append(len(column))
        neighbours += column
        # Eliminating a node joins its neighbours. The first of them passes that on to the rest.
        if len(column) > 1:
            passed_on.setdefault(column[0], []).extend(column[1:])
    return np.array(sizes, np.int64), np.array(neighbours, np.int64)
