"""Builds the solver that the options ask for, with a second one to fall back on."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from threading import Timer

import numpy as np

from ..array_types import Flags
from ..damage.states import DamageStates
from ..progress import QUIET, Progress
from .epanet.solver import EpanetSolver
from .negative_pressure import RemovingNegativePressure
from .options import HydraulicOptions, SolverKind
from .snapshot import Snapshot
from .solver import Solutions, Solver

_NOTICEABLE_S = 3.0


@dataclass(frozen=True)
class Retrying:
    """Gives the states that one solver fails on to another, which is built only if need be."""

    first: Solver
    second: Callable[[], Solver]

    @property
    def batch_size(self) -> int:
        """See `Solver`."""
        return self.first.batch_size

    def solve(self, states: DamageStates, removed: Flags | None = None) -> Solutions:
        """See `Solver`."""
        solutions = self.first.solve(states, removed)
        failed = np.flatnonzero(~solutions.is_solved)
        if len(failed):
            shut = None if removed is None else removed[failed]
            solutions.put(failed, self.second().solve(states.take(failed), shut))
        return solutions


def make_solver(
    snapshot: Snapshot, options: HydraulicOptions, progress: Progress = QUIET
) -> tuple[Solver, SolverKind]:
    """The solver, and which kind it is: without numba it is EPANET, whatever was asked for."""
    compiled, kind = _compiled_solver_class(), options.solver
    last_resort = functools.cache(lambda: EpanetSolver(snapshot, last_resort=True))
    solver: Solver
    if compiled is None:
        if kind is SolverKind.COMPILED:
            progress.warn(
                "The Python package numba is missing, so the slower EPANET solver is used."
            )
        solver, kind = last_resort(), SolverKind.EPANET
    elif kind is SolverKind.COMPILED:
        solver = Retrying(compiled(snapshot), last_resort)
        compile_in_background(functools.partial(solver.solve, DamageStates.of([])), progress)
    else:
        solver = Retrying(EpanetSolver(snapshot), functools.cache(lambda: compiled(snapshot)))
    if options.remove_negative_pressure:
        solver = RemovingNegativePressure(solver, snapshot)
    return solver, kind


def _compiled_solver_class() -> Callable[[Snapshot], Solver] | None:
    try:
        from .compiled.solver import CompiledSolver
    except ImportError:
        return None
    return CompiledSolver


def compile_in_background(first_use: Callable[[], object], progress: Progress) -> None:
    """Compiling cannot be interrupted, so it gets a thread that a cancelled step can abandon."""
    notice = Timer(
        _NOTICEABLE_S,
        progress.info,
        ["Compiling the solver. This takes up to a minute, the first time only."],
    )
    notice.start()
    try:
        progress.abandonable(first_use)
    finally:
        notice.cancel()
