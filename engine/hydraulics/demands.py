"""What the customers ask for at any time, before pressure limits it."""

import ctypes
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

from ..array_types import Flags, Floats, Rows
from ..groups import numbered
from ..network.session import OpenModel
from ..network.toolkit import Project
from . import codes
from .constants import LPS_PER_M3S

_DAY_S = 86_400


@dataclass(frozen=True)
class Demands:
    """Base demands, summed by pattern and node. A model may give each node its own pattern."""

    node_count: int
    bases_m3s: dict[int, dict[int, float]]  # by pattern, then by row; pattern 0 is constant demand
    factors: dict[int, Floats]
    step_s: int
    start_s: int

    def at(self, time_s: int) -> Floats:
        """Each node's demand in m3/s."""
        period = (time_s + self.start_s) // self.step_s
        now = [self.factors[each][period % len(self.factors[each])] for each in self.bases_m3s]
        counts, rows, bases_m3s = self._flat
        return np.bincount(rows, bases_m3s * np.repeat(now, counts), self.node_count).astype(float)

    @property
    def is_customer(self) -> Flags:
        """The nodes that have a demand at some time."""
        _, rows, bases_m3s = self._flat
        return np.bincount(rows[bases_m3s != 0], minlength=self.node_count) > 0

    def peak_time_s(self, duration_s: int) -> int:
        """When demand is first at its greatest, within the model's run or at least a day."""
        first_change_s = self.step_s - self.start_s % self.step_s
        times_s = [0, *range(first_change_s, max(duration_s, _DAY_S), self.step_s)]
        return max(times_s, key=lambda time_s: np.maximum(self.at(time_s), 0).sum())

    @cached_property
    def _flat(self) -> tuple[Rows, Rows, Floats]:
        """How many nodes have each pattern; and those nodes' rows and base demands, in turn."""
        groups = self.bases_m3s.values()
        return (
            np.array([len(bases) for bases in groups]),
            np.array([row for bases in groups for row in bases], np.int64),
            np.array([base for bases in groups for base in bases.values()]),
        )


def read_demands(model: OpenModel) -> Demands:
    """Read them from EPANET, which has resolved the default pattern."""
    project = model.project
    scale = project.get_float("getoption", codes.DEMAND_MULTIPLIER) / LPS_PER_M3S
    counts = project.get_each("getnumdemands", model.node_index, out=ctypes.c_int)
    rows, places = numbered(np.array(counts))
    categories = np.take(model.node_index, rows).tolist(), (places + 1).tolist()
    patterns = project.get_each("getdemandpattern", *categories, out=ctypes.c_int)
    bases = project.get_each("getbasedemand", *categories, out=ctypes.c_double)
    bases_m3s: dict[int, dict[int, float]] = {0: {}}
    for row, pattern, base in zip(rows.tolist(), patterns, bases, strict=True):
        of_pattern = bases_m3s.setdefault(pattern, {})
        of_pattern[row] = of_pattern.get(row, 0.0) + scale * base
    return Demands(
        len(model.node_index),
        bases_m3s,
        factors={pattern: pattern_factors(project, pattern) for pattern in bases_m3s},
        step_s=project.get_seconds("gettimeparam", codes.PATTERN_STEP),
        start_s=project.get_seconds("gettimeparam", codes.PATTERN_START),
    )


def pattern_factors(project: Project, pattern: int) -> Floats:
    """A pattern's multipliers. Pattern 0 is constant."""
    if pattern == 0:
        return np.ones(1)
    periods = range(1, project.get_int("getpatternlen", pattern) + 1)
    return np.array(
        project.get_each("getpatternvalue", repeat(pattern), periods, out=ctypes.c_double)
    )
