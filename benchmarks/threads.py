"""Sampling, solving and scoring on two threads against one, by the clock. It needs idle cores."""

import time

import numpy as np

from ..engine.analysis.monte_carlo import Sampling, in_batches
from ..engine.analysis.study import Study
from ..engine.hydraulics.options import HydraulicOptions
from .networks import SILENT, shaken_network

HEADER = ("Network", "One thread (s)", "Two threads (s)", "Ratio")
CASES = ("Modena", "ky4", "BWSN2")

_BATCHES, _ROUNDS = 24, 9


def measure(name: str) -> tuple[str, ...]:
    """The best of nine turns each."""
    study = Study(shaken_network(name, 35.0), HydraulicOptions(), Sampling(), None, SILENT)
    size = study.solver.batch_size

    def time_s(threads: int) -> float:
        started = time.perf_counter()
        for _ in in_batches(
            lambda runs: study.service(study.sampler.sample(runs)).ssi,
            _BATCHES * size,
            size,
            threads,
            SILENT,
        ):
            pass
        return time.perf_counter() - started

    one_s, two_s = np.min([(time_s(1), time_s(2)) for _ in range(_ROUNDS)], axis=0)
    return name, f"{one_s:.2f}", f"{two_s:.2f}", f"{one_s / two_s:.2f}"
