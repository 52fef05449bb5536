"""Solves one instant of an EPANET run, and checks what EPANET calls a solution."""

import contextlib
import ctypes
import itertools
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...array_types import Flags, Floats
from ...network.toolkit import EpanetError, Project
from .. import codes
from ..constants import LPS_PER_M3S
from ..extended.operation import Operation
from .damaged_network import DamagedNetwork, wet_nodes

OPTIONS = "ACCURACY 0.00001\nHEADERROR 0.001\nTRIALS 100\nUNBALANCED CONTINUE"

_OPTION_CODES = (
    codes.CHECK_FREQUENCY,
    codes.MAX_CHECK,
    codes.DAMP_LIMIT,
    codes.ACCURACY,
    codes.HEAD_ERROR,
)
# Tried in turn. Each goes on from the flows that the last one reached.
_ATTEMPTS = (
    (2, 10, 0, 1e-5, 0.001),
    (10, 100, 0.1, 1e-5, 0.001),
    (1, 50, 0.01, 1e-5, 0.001),
    (5, 20, 1, 1e-4, 0.01),
    (2, 10, 0, 1e-3, 0),
)
_DEMAND_TOLERANCE = 0.005  # of all demand
_TRICKLE_M3S = 1e-5


class Instant:
    """After `solve`, `pressure_m` and `drawn_m3s` hold the network's own nodes, by row."""

    def __init__(self, project: Project, operation: Operation, network: DamagedNetwork) -> None:
        self._network = network
        self._parts = project.get_indices(
            "getlinkindex", map("l{}".format, range(len(network.link)))
        )
        self._project, self._operation = project, operation
        self._nodes = self.indices("n", range(len(operation.snapshot.nodes.head_m)))
        self._spare = project.get_int("getnodeindex", "spare")
        self._nudges_lps = itertools.cycle((-10.0, 0.0))
        self._shut: list[int] = []
        self.tank_rows = [tank.node for tank in operation.tanks]
        self.pressure_m: Floats = np.zeros(0)
        self.drawn_m3s: Floats = np.zeros(0)

    def solve(self, required_m3s: Floats, fires: list[int]) -> bool:
        """False if it does not balance. `fires` are the junctions at which fires are drawing."""
        is_solved = self._balance(required_m3s, fires)
        while self._shut_empty_tanks():
            is_solved = self._balance(required_m3s, fires)
        for link in self._shut:
            self._project.call("setlinkvalue", link, codes.STATUS, 1.0)
        self._shut.clear()
        return is_solved

    def stored_m3(self) -> Floats:
        """In each tank, as of now."""
        heads_m = self.read([self._nodes[row] for row in self.tank_rows], codes.HEAD)
        pairs = zip(self._operation.tanks, heads_m, strict=True)
        return np.array([tank.volume_m3(head_m) for tank, head_m in pairs])

    def is_wet(self) -> Flags:
        """Whether water can reach each node. EPANET gives the others believable pressures."""
        snapshot, network = self._operation.snapshot, self._network
        kind = snapshot.links.kind[network.link]
        is_closed = (
            np.array(self._project.get_floats("getlinkvalue", self._parts, codes.STATE))
            == codes.CLOSED
        )
        is_closed &= (kind != "cv") | ~network.is_open
        for part in np.flatnonzero(is_closed & (kind == "prv")):  # with a setting, it shut itself
            is_closed[part] = (
                not self._project.get_float("getlinkvalue", self._parts[part], codes.SETTING) > 0
            )
        is_empty = np.zeros(len(self._nodes), np.bool_)
        is_empty[self.tank_rows] = self.stored_m3() < _TRICKLE_M3S
        nodes = replace(
            snapshot.nodes,
            demand_m3s=self.drawn_m3s.round(6),
            is_empty=is_empty,
            is_full=np.zeros_like(is_empty),
        )
        removed = network.is_removed[: len(is_empty)]
        return wet_nodes(
            replace(snapshot, nodes=nodes), network.start, network.end, ~is_closed, removed
        )[: len(is_empty)]

    def indices(self, prefix: str, numbers: Iterable[int]) -> list[int]:
        """EPANET's, for the nodes of these names."""
        return self._project.get_indices("getnodeindex", (f"{prefix}{each}" for each in numbers))

    def read(self, indices: list[int], code: int) -> Floats:
        """A property of these nodes, in EPANET's units."""
        return np.array(self._project.get_floats("getnodevalue", indices, code))

    def _balance(self, required_m3s: Floats, fires: list[int]) -> bool:
        project = self._project
        for attempt, values in enumerate(_ATTEMPTS):
            if attempt:
                self._set_options(values)
                # A flow that changes elsewhere keeps EPANET from stopping after one iteration.
                project.call("setnodevalue", self._spare, codes.BASE_DEMAND, next(self._nudges_lps))
            project.get_seconds("runH")
            self.pressure_m = (
                self.read(self._nodes, codes.HEAD) - self._operation.snapshot.nodes.elevation_m
            )
            self.drawn_m3s = self.read(self._nodes, codes.DEMAND) / LPS_PER_M3S
            iterations = project.get_float("getstatistic", codes.ITERATIONS)
            is_balanced = iterations <= project.get_float("getoption", codes.TRIALS)
            if is_solved := is_balanced and self._demands_fit(required_m3s, fires):
                break
        if attempt:
            self._set_options(_ATTEMPTS[0])
        return is_solved

    def _demands_fit(self, required_m3s: Floats, fires: list[int]) -> bool:
        """EPANET can stop while some demands are stuck at none or all."""
        asked = np.concatenate((required_m3s, self.read(fires, codes.BASE_DEMAND) / LPS_PER_M3S))
        drawn = np.concatenate((self.drawn_m3s, self.read(fires, codes.DEMAND) / LPS_PER_M3S))
        pressure_m = np.concatenate((self.pressure_m, self.read(fires, codes.PRESSURE)))
        due = asked * self._operation.snapshot.delivered_share(pressure_m)
        return bool(np.abs(np.clip(drawn, 0, asked) - due).sum() <= _DEMAND_TOLERANCE * asked.sum())

    def _set_options(self, values: Iterable[float]) -> None:
        for code, value in zip(_OPTION_CODES, values, strict=True):
            self._project.call("setoption", code, float(value))

    def _shut_empty_tanks(self) -> bool:
        """EPANET lets an empty tank go on giving through a link that loses hardly any head."""
        count = len(self._shut)
        is_giving = (self.drawn_m3s[self.tank_rows] < -_TRICKLE_M3S) & (
            self.stored_m3() < _TRICKLE_M3S
        )
        for row in np.compress(is_giving, self.tank_rows):
            for link, side in np.argwhere(self._ends == self._nodes[row]).tolist():
                flow = self._project.get_float("getlinkvalue", link + 1, codes.FLOW)
                if (-flow if side else flow) > 0 and link + 1 not in self._shut:
                    with contextlib.suppress(EpanetError):  # a check valve cannot be shut
                        self._project.call("setlinkvalue", link + 1, codes.STATUS, 0.0)
                        self._shut.append(link + 1)
        return len(self._shut) > count

    @cached_property
    def _ends(self) -> np.ndarray:
        links = range(1, self._project.get_int("getcount", codes.LINK_COUNT) + 1)
        out = (ctypes.c_int, ctypes.c_int)
        return np.array([self._project.get("getlinknodes", link, out=out) for link in links])
