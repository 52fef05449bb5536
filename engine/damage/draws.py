"""Two ways to draw repairs from one cause. Each gives the state, pipe and key of every repair."""

import numpy as np
from scipy.special import pdtrc

from ..array_types import Floats, Rows
from ..groups import numbered
from ..randomness import Keys, derive, uniform

Draws = tuple[Rows, Rows, Keys]


def poisson_draws(run_keys: Keys, keys: Keys, expected: Floats) -> Draws:
    """Each pipe on its own, for `expected` as (runs, pipes). It serves for fires at nodes too."""
    keys = derive(run_keys[:, None], keys)
    # The chance of any repair is less than their expected number, which is quicker to test.
    state, pipe = np.divmod(np.flatnonzero(uniform(keys) < expected), max(keys.shape[1], 1))
    keys = keys[state, pipe]
    owner, number = numbered(_poisson_counts(uniform(keys), expected[state, pipe]))
    # By their number on the pipe, so that one more repair leaves the others as they were.
    return state[owner], pipe[owner], derive(keys[owner], number)


def fixed_count_draws(run_keys: Keys, keys: Keys, expected: Floats) -> Draws:
    """Liu and Hung (2009): the expected number, drawn along the pipes laid end to end by it.

    A fraction is rounded up as often as keeps the mean exact.
    """
    ends = np.cumsum(expected, axis=1, dtype=float)
    state, number = numbered((ends[:, -1] + uniform(run_keys)).astype(np.int64))
    repair_keys = derive(run_keys[state], number)
    along = uniform(repair_keys) * ends[state, -1]
    pipe = np.empty(len(state), np.int64)
    for run, own_ends in enumerate(ends):
        own = slice(*np.searchsorted(state, (run, run + 1)))
        pipe[own] = np.searchsorted(own_ends, along[own])
    return state, pipe, repair_keys


def _poisson_counts(chance: Floats, expected: Floats) -> Rows:
    """By inversion, so that for the same draw a higher rate never gives fewer repairs."""
    counts = np.zeros(len(chance), dtype=np.int64)
    rising = np.arange(len(chance))
    while len(rising):
        rising = rising[chance[rising] < pdtrc(counts[rising], expected[rising])]
        counts[rising] += 1
    return counts
