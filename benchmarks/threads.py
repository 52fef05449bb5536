"""Sampling, solving and scoring on two threads against one, by the clock. It needs idle cores."""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np

from ..engine.analysis.monte_carlo import Sampling, in_batches
from ..engine.analysis.study import Study
from ..engine.array_types import Floats, Rows
from ..engine.hydraulics.options import HydraulicOptions
from .networks import SILENT, shaken_network

_BATCHES = {"Modena": 120, "ky4": 32, "BWSN2": 12}  # a few seconds' work
_TURNS = 11

HEADER = ("Network", "Two threads", "Two processes")
CASES = tuple(_BATCHES)


def measure(name: str) -> tuple[str, ...]:
    """The median gain over the turns, and its range.

    Processes share nothing but the machine, so their gain is the most that it allows.
    """
    batches = _BATCHES[name]
    _simulate(name, 2, threads=1)
    with ProcessPoolExecutor(2) as pool:
        ways: list[Callable[[], object]] = [
            lambda: _simulate(name, batches, threads=1),
            lambda: _simulate(name, batches, threads=2),
            lambda: list(pool.map(_simulate, [name] * 2, [batches // 2] * 2)),
        ]
        ways[-1]()  # starts the processes
        one_s, *others_s = np.transpose([[_clock_s(way) for way in ways] for _ in range(_TURNS)])
    gains = (one_s / each for each in others_s)
    return name, *(f"{np.median(g):.2f} ({g.min():.2f} to {g.max():.2f})" for g in gains)


def _clock_s(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def _simulate(name: str, batches: int, threads: int = 1) -> None:
    study = _study(name)

    def ssi(runs: Rows) -> Floats:
        return study.service(study.sampler.sample(runs)).ssi

    size = study.solver.batch_size
    list(in_batches(ssi, batches * size, size, threads, SILENT))


@cache
def _study(name: str) -> Study:
    return Study(shaken_network(name, 35.0), HydraulicOptions(), Sampling(), None, SILENT)
