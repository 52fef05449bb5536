"""The compiled entry point: solves a batch of states. A lane takes the next as it finishes one."""

from collections.abc import Callable
from typing import NamedTuple

import numba

from ...array_types import Flags, Floats
from .active_set import MOST_STEPS
from .arrays import Model
from .blame import Stakes, apportion
from .bundle import Bundle, work_in
from .damage import Repairs
from .jit import KERNEL_OPTIONS, inlined, kernel, source_digest
from .lanes import LANES
from .line_search import solve_by_line_search
from .loading import copy_solution, load, load_alone
from .lockstep import sweep_back, sweep_forward
from .plain import Plain
from .reading import Results, close_psvs, read_alone, read_lane, shut_behind_psvs


class Batch(NamedTuple):
    """The states, and where their results go."""

    repairs: Repairs
    removed: Flags  # (states, nodes), or empty
    results: Results
    stakes: Stakes
    blame: Floats  # by repair, or empty
    needs_spare: bool  # whether each solution is to pass through `Bundle.spare`, as blame needs


@inlined
def _solve(model: Model, plain: Plain, bundle: Bundle, batch: Batch) -> None:
    count, started, finished = len(batch.results.is_solved), 0, 0
    while finished < count:
        for lane, own in enumerate(bundle.lanes):
            if own["state"] < 0 and started < count:
                own["state"], started = started, started + 1
                load(model, plain, bundle, lane, batch.repairs, batch.removed)
        converged = sweep_forward(model, plain, bundle)
        for lane in range(LANES):
            own = bundle.lanes[lane]
            if own["state"] >= 0 and (converged >> lane & 1 or own["step"] == MOST_STEPS):
                _finish(model, plain, bundle, lane, batch)
                own["state"], finished = -1, finished + 1
        sweep_back(model, plain, bundle)


@inlined
def _finish(model: Model, plain: Plain, bundle: Bundle, lane: int, batch: Batch) -> None:
    has_failed = bundle.lanes[lane]["step"] == MOST_STEPS
    if has_failed or batch.needs_spare or close_psvs(model, work_in(bundle.works, lane)):
        _finish_alone(model, plain, bundle, lane, batch)
    else:
        read_lane(model, plain, bundle, lane, batch.results)


@kernel
def _finish_alone(model: Model, plain: Plain, bundle: Bundle, lane: int, batch: Batch) -> None:
    """For the work that needs every element at hand."""
    state, work = bundle.lanes[lane]["state"], work_in(bundle.spare, 0)
    node_count = load_alone(model, work, batch.repairs, batch.removed, state)
    if bundle.lanes[lane]["step"] < MOST_STEPS:
        copy_solution(model, plain, bundle, lane, work)
    elif not solve_by_line_search(model, work, node_count):
        return
    shut_behind_psvs(model, work, node_count)
    read_alone(model, work, batch.results, state)
    if len(batch.blame):
        apportion(model, work, batch.stakes, batch.repairs, state, batch.blame)


def _entry_point(digest: int) -> Callable[..., int]:
    # Numba keys its cache on a function's closure, so an edit to any kernel recompiles this one.
    def solve_batch(model: Model, plain: Plain, bundle: Bundle, batch: Batch) -> int:
        _solve(model, plain, bundle, batch)
        return digest

    return numba.njit(cache=True, **KERNEL_OPTIONS)(solve_batch)


solve_batch = _entry_point(source_digest())
