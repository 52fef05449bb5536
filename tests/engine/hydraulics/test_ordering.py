from itertools import combinations

import numpy as np
import pytest
from quakemains.engine.hydraulics.compiled.ordering import elimination_order, factor_pattern
from scipy import sparse
from scipy.sparse.linalg import splu

NONE = np.zeros(0, int)


def random_links(node_count, link_count):
    random = np.random.default_rng(link_count)
    start = random.integers(node_count, size=link_count)
    return start, (start + random.integers(1, node_count, link_count)) % node_count


def matrix_of(node_count, start, end):
    joined = np.zeros((node_count, node_count))
    joined[start, end] = joined[end, start] = 1
    return np.diag(joined.sum(axis=0) + 1) - joined


@pytest.mark.parametrize(("node_count", "link_count"), [(2, 1), (40, 25), (40, 120)])
def test_the_pattern_is_that_of_a_dense_cholesky_factor(node_count, link_count):
    start, end = random_links(node_count, link_count)
    factor = np.linalg.cholesky(matrix_of(node_count, start, end))
    columns = [np.flatnonzero(column).tolist() for column in np.tril(factor, -1).T]
    pairs = [(node, other) for node, column in enumerate(columns) for other in column]

    pattern, start_entry, end_entry = factor_pattern(node_count, start, end, NONE)

    assert np.diff(pattern.column_start).tolist() == [len(column) for column in columns]
    assert pattern.neighbour.tolist() == [other for _, other in pairs]
    assert [pairs[at] for at in pattern.fill] == [p for c in columns for p in combinations(c, 2)]
    assert [set(pairs[at]) for at in start_entry] == list(map(set, zip(start, end, strict=True)))
    assert end_entry.tolist() == start_entry.tolist()


def test_the_order_keeps_the_fill_of_minimum_degree_and_few_entries_unsymmetric():
    node_count, skew = 900, np.array([3, 500])
    start, end = random_links(node_count, 1000)
    matrix = sparse.csc_matrix(matrix_of(node_count, start, end))
    least = splu(matrix, "MMD_AT_PLUS_A", options={"SymmetricMode": True}).L.nnz - node_count

    place = elimination_order(node_count, start, end, skew)
    pattern, start_entry, end_entry = factor_pattern(node_count, place[start], place[end], skew)

    assert sorted(place) == list(range(node_count))
    assert len(pattern.neighbour) == least
    assert (start_entry != end_entry)[skew].all()
    assert (start_entry != end_entry).mean() < 0.1
