"""Writes one scenario as an EPANET model that runs on from the earthquake."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..constants import LPS_PER_M3S
from ..extended.operation import HOUR_S, Operation, Tank
from ..extended.simulator import FireFlow, Scenario
from .damaged_network import DamagedNetwork, damaged_network
from .extended_logic import logic_lines
from .input_file import InputFile, Line


class ExtendedFile:
    """Names are as in `InputFile`. Draught `k` draws at the junction `f<k>`, a probe at node `i`
    at `p<i>`, and that node's emitter is at `e<i>`. Their demands start at 0.
    """

    def __init__(self, operation: Operation, hours: int, fire: FireFlow) -> None:
        self._operation, self._hours, self._fire = operation, hours, fire
        snapshot = operation.snapshot
        self._parts = InputFile(snapshot)
        never = np.zeros_like(snapshot.links.is_closed)
        self._all_open = replace(snapshot, links=replace(snapshot.links, is_closed=never))
        self.fire_demand_lps = self._parts.hydrant_demand_lps(*fire)

    def network(self, scenario: Scenario) -> DamagedNetwork:
        """With every pipe cut at its damage, even one that is closed for now."""
        return damaged_network(self._all_open, scenario.damage, None)

    def text(self, scenario: Scenario, options: str) -> bytes:
        """The whole model, with more lines for its [OPTIONS]."""
        network = self.network(scenario)
        is_dead = (
            ~network.is_open | network.is_removed[network.start] | network.is_removed[network.end]
        )
        lines = [*self._nodes(scenario, network), *self._links(network, is_dead), *self._times()]
        lines += logic_lines(self._operation, network, is_dead)
        for place, row in enumerate(scenario.draughts.node):
            lines += self._parts.hydrant(f"f{place}", row, *self._fire)
        for row in np.unique(scenario.probes.node):
            lines += self._parts.hydrant(f"p{row}", row, *self._fire)
        return self._parts.whole(lines, options)

    def _nodes(self, scenario: Scenario, network: DamagedNetwork) -> Iterator[Line]:
        operation, nodes = self._operation, self._operation.snapshot.nodes
        for row in np.flatnonzero(nodes.is_junction):
            yield "JUNCTIONS", f"n{row} {nodes.elevation_m[row]}"
        scale = np.where(operation.demand_m3s(0) < 0, 1.0, scenario.demand_scale) * LPS_PER_M3S
        for pattern, bases_m3s in operation.demands.bases_m3s.items():
            yield from (
                ("PATTERNS", f"d{pattern} {each}") for each in operation.demands.factors[pattern]
            )
            for row, base_m3s in bases_m3s.items():
                if base_m3s:
                    yield "DEMANDS", f"n{row} {base_m3s * scale[row]} d{pattern}"
        for row in np.flatnonzero(nodes.emitter):  # behind a check valve, or it would draw water in
            yield "JUNCTIONS", f"e{row} {nodes.elevation_m[row]}"
            yield "EMITTERS", f"e{row} {nodes.emitter[row] * LPS_PER_M3S}"
            yield "PIPES", f"e{row} n{row} e{row} {self._parts.stub} 0 CV"
        tanks = {tank.node: tank for tank in operation.tanks}
        for row in map(int, np.flatnonzero(~nodes.is_junction)):
            if row in tanks:
                yield from self._tank(tanks[row], bool(network.is_removed[row]))
            elif row in operation.head_patterns_m:
                yield "RESERVOIRS", f"n{row} 1 h{row}"
                yield from (
                    ("PATTERNS", f"h{row} {each}") for each in operation.head_patterns_m[row]
                )
            else:
                yield "RESERVOIRS", f"n{row} {nodes.head_m[row]}"
        for point in range(len(network.point_link)):
            yield from self._parts.opening(network, len(nodes.head_m) + point)

    def _tank(self, tank: Tank, has_failed: bool) -> Iterator[Line]:
        nodes = self._operation.snapshot.nodes
        floor_m = nodes.elevation_m[tank.node]
        levels_m = np.maximum(tank.storage[:, 0] - floor_m, 0.0)
        level_m = np.clip(
            -np.inf if has_failed else nodes.head_m[tank.node] - floor_m, *levels_m[[0, -1]]
        )
        sizes = f"{floor_m} {level_m} {levels_m[0]} {levels_m[-1]}"
        overflow = "YES" if tank.can_overflow else "NO"
        yield "TANKS", f"n{tank.node} {sizes} 1 0 v{tank.node} {overflow}"
        # The curve goes on a little, so that a level control beyond the tank's own never acts.
        points = [(levels_m[0] - 1, -1e3), *zip(levels_m, tank.storage[:, 1], strict=True)]
        points.append((levels_m[-1] + 1, tank.storage[-1, 1] + 1e3))
        yield from (("CURVES", f"v{tank.node} {x} {y + 1e3}") for x, y in dict(points).items())

    def _links(self, network: DamagedNetwork, is_dead: np.ndarray) -> Iterator[Line]:
        operation = self._operation
        is_closed = operation.snapshot.links.is_closed[network.link]
        for part, row in enumerate(network.link.tolist()):
            ends = network.start[part], network.end[part]
            if is_dead[part]:
                yield "PIPES", f"l{part} n{ends[0]} n{ends[1]} {self._parts.stub} 0 CLOSED"
                continue
            (section, text), *more = self._parts.link(part, row, *ends, network.share[part])
            if row in operation.speed_patterns:
                text += f" PATTERN s{row}"
                more += [("PATTERNS", f"s{row} {each}") for each in operation.speed_patterns[row]]
            yield from [(section, text), *more]
            if is_closed[part] and part in network.outer_parts(row):
                yield "STATUS", f"l{part} CLOSED"

    def _times(self) -> Iterator[Line]:
        clock = self._operation.clock
        for name, seconds in {
            "DURATION": self._hours * HOUR_S,
            "HYDRAULIC TIMESTEP": clock.hydraulic_step_s,
            "RULE TIMESTEP": clock.rule_step_s,
            "PATTERN TIMESTEP": clock.pattern_step_s,
            "PATTERN START": clock.pattern_start_s,
            "REPORT TIMESTEP": HOUR_S,
            "START CLOCKTIME": clock.time_of_day_s,
        }.items():
            yield "TIMES", f"{name} {seconds} SECONDS"
