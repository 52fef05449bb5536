"""EPANET, behind the common interface."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats, Rows
from ...damage.states import DamageStates
from ...network.toolkit import EpanetError, Project
from .. import codes
from ..constants import LPS_PER_M3S
from ..snapshot import Snapshot
from ..solver import LinkStatus, Solutions
from .damaged_network import DamagedNetwork, damaged_network
from .input_file import InputFile


class _Attempt(NamedTuple):
    options: str
    demand_tolerance: float  # as a share of each demand


# Tried in turn until one converges. They differ in damping and in how often statuses may change.
_STRICT = "ACCURACY 0.00001\nHEADERROR 0.001\n"
_ATTEMPTS = (
    _Attempt(_STRICT + "TRIALS 100", 0.01),
    _Attempt(_STRICT + "TRIALS 300\nCHECKFREQ 10\nMAXCHECK 100\nDAMPLIMIT 0.1", 0.01),
    _Attempt(_STRICT + "TRIALS 300\nCHECKFREQ 1\nMAXCHECK 50\nDAMPLIMIT 0.01", 0.01),
    _Attempt(_STRICT + "TRIALS 500\nCHECKFREQ 5\nMAXCHECK 20\nDAMPLIMIT 1", 0.01),
)
_ROUGH = _Attempt("ACCURACY 0.0001\nHEADERROR 0.01\nTRIALS 500\nMAXCHECK 30\nDAMPLIMIT 0.1", 0.1)
_MOST_RESTARTS = 3
_DRAW_TOLERANCE = 0.01
_DEEP_SUCTION_M = -10.0
_LEAKAGE_M2_S = 2e-9  # twice what EPANET lets past a closure, for each m of head
_LINKS_PER_BATCH = 5000


class EpanetSolver:
    """Opens a new project for each state, and checks what EPANET calls a solution.

    As the `last_resort` it also accepts one whose heads may be a decimetre out.
    """

    def __init__(self, snapshot: Snapshot, last_resort: bool = False) -> None:
        self._attempts = (*_ATTEMPTS, _ROUGH) if last_resort else _ATTEMPTS
        self._snapshot = snapshot
        self._input = InputFile(snapshot)
        self.batch_size = int(np.clip(_LINKS_PER_BATCH // len(snapshot.links.kind), 1, 25))

    def solve(self, states: DamageStates, removed: Flags | None = None) -> Solutions:
        """See `Solver`."""
        solutions = Solutions.blank(self._snapshot, len(states), states.draws.node.shape[1])
        for state in range(len(states)):
            shut = None if removed is None else removed[state]
            solutions.put(np.array([state]), self._solve_one(states.take([state]), shut))
        return solutions

    def _solve_one(self, state: DamageStates, removed: Flags | None) -> Solutions:
        snapshot, links = self._snapshot, self._snapshot.links
        network = damaged_network(snapshot, state, removed)
        solution = Solutions.blank(snapshot, 1, state.draws.node.shape[1])
        if not any(self._try(network, each, solution) for each in self._attempts):
            return solution
        # A PSV can stay shut however low the head behind it falls, and so cut nodes off.
        is_shut = (links.kind == "psv") & (solution.status[0] == LinkStatus.CLOSED)
        if is_shut.any():
            shut = replace(snapshot, links=replace(links, is_closed=links.is_closed | is_shut))
            rest = damaged_network(shut, state, removed)
            is_cut_off = ~np.isin(np.arange(len(snapshot.nodes.head_m)), rest.used_nodes)
            solution.head_m[0, is_cut_off & snapshot.nodes.is_junction] = np.nan
            solution.status[0, ~rest.is_used[: len(links.kind)]] = LinkStatus.CLOSED
        return solution

    def _try(self, network: DamagedNetwork, attempt: _Attempt, solution: Solutions) -> bool:
        nodes = self._snapshot.nodes
        rows = network.used_nodes[network.used_nodes < len(nodes.head_m)]
        demand_m3s, has_emitter = nodes.demand_m3s[rows], nodes.emitter[rows] > 0
        with Project(self._input.text(network, attempt.options)) as project:
            index = np.array(project.get_indices("getnodeindex", (f"n{row}" for row in rows)), int)
            project.call("openH")
            project.call("initH", 0)
            restarts = 0
            while restarts < _MOST_RESTARTS and _converges(project):
                head_m = np.array(project.get_floats("getnodevalue", index, codes.HEAD))
                pressure_m = head_m - nodes.elevation_m[rows]
                is_wrong = self._wrong_demands(project, index, demand_m3s, pressure_m, attempt)
                # At negative pressure EPANET draws water in: freely through emitters, and a trace
                # through demands. Shutting them only lowers the pressure, so none need reopen.
                emitters = has_emitter & (pressure_m < 0)
                demands = (demand_m3s > 0) & (pressure_m < np.where(is_wrong, 0, _DEEP_SUCTION_M))
                for shut, code in ((emitters, codes.EMITTER), (demands, codes.BASE_DEMAND)):
                    for node in index[shut].tolist():
                        project.call("setnodevalue", node, code, 0.0)
                has_emitter[emitters], demand_m3s[demands] = False, 0.0
                if emitters.any() or demands.any():
                    continue
                if not is_wrong.any() and self._read_draws(project, network, solution.drawn_m3s[0]):
                    self._read(project, network, rows, head_m, solution)
                    return True
                restarts += 1
                # A flow that changes elsewhere keeps EPANET from stopping after one iteration.
                spare = project.get_int("getnodeindex", "spare")
                project.call("setnodevalue", spare, codes.BASE_DEMAND, -10.0 * (restarts % 2))
        solution.drawn_m3s[0] = 0.0
        return False

    def _read_draws(self, project: Project, network: DamagedNetwork, drawn_m3s: Floats) -> bool:
        """False if one of them is stuck, as a demand can be."""
        for place, (row, flow_m3s, needed_m) in network.draws.items():
            outlet, node = project.get_indices("getnodeindex", (f"f{place}", f"n{row}"))
            drawn_lps = project.get_float("getnodevalue", outlet, codes.DEMAND)
            pressure_m = project.get_float("getnodevalue", node, codes.PRESSURE)
            drawn_m3s[place] = max(drawn_lps, 0.0) / LPS_PER_M3S
            share = np.clip(pressure_m / needed_m, 0, 1) ** 0.5
            if np.isfinite(flow_m3s) and abs(drawn_m3s[place] / flow_m3s - share) > _DRAW_TOLERANCE:
                return False
        return True

    def _wrong_demands(
        self,
        project: Project,
        index: Rows,
        demand_m3s: Floats,
        pressure_m: Floats,
        attempt: _Attempt,
    ) -> Flags:
        """EPANET can call a state converged while some demands are stuck at none or all."""
        deficit_lps = np.array(project.get_floats("getnodevalue", index, codes.DEMAND_DEFICIT))
        due_m3s = demand_m3s * (1 - self._snapshot.delivered_share(pressure_m))
        allowed_m3s = attempt.demand_tolerance * demand_m3s + _LEAKAGE_M2_S * np.abs(pressure_m)
        return (demand_m3s > 0) & (np.abs(deficit_lps / LPS_PER_M3S - due_m3s) > allowed_m3s)

    def _read(
        self,
        project: Project,
        network: DamagedNetwork,
        rows: Rows,
        head_m: Floats,
        solution: Solutions,
    ) -> None:
        nodes, links = self._snapshot.nodes, self._snapshot.links
        solution.is_solved[0] = True
        solution.head_m[0, rows] = head_m
        solution.head_m[0, ~nodes.is_junction] = nodes.head_m[~nodes.is_junction]

        used = np.flatnonzero(network.is_used[: len(links.kind)])
        index = project.get_indices("getlinkindex", (f"l{row}" for row in used))
        flow_lps, state = (
            np.array(project.get_floats("getlinkvalue", index, code))
            for code in (codes.FLOW, codes.STATE)
        )
        holds = (state == codes.ACTIVE) & np.isin(links.kind[used], ("prv", "psv", "fcv"))
        solution.flow_m3s[0, used] = flow_lps / LPS_PER_M3S
        solution.status[0, used] = np.select(
            (state <= codes.CLOSED, holds), (LinkStatus.CLOSED, LinkStatus.ACTIVE), LinkStatus.OPEN
        )


def _converges(project: Project) -> bool:
    try:
        project.get_seconds("runH")
    except EpanetError:  # the equations were singular
        return False
    trials = project.get_float("getoption", codes.TRIALS)
    return project.get_float("getstatistic", codes.ITERATIONS) <= trials
