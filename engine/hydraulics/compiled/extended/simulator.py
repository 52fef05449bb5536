"""The compiled simulator, behind the common interface."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ....array_types import Floats, Rows
from ...constants import MINOR_LOSS_S2_M
from ...extended import logic
from ...extended.operation import HOUR_S, Operation
from ...extended.simulator import FireFlow, History, Scenario
from ...snapshot import Snapshot
from ..arrays import ELEMENT, Model, new_work
from ..damage import Repairs
from ..model import build_model
from . import arrays
from .arrays import Run, Schedule
from .stepping import simulate

_KINDS = {
    "pump": arrays.PUMP,
    "prv": arrays.PRV,
    "psv": arrays.PSV,
    "pbv": arrays.PBV,
    "fcv": arrays.FCV,
    "tcv": arrays.TCV,
}
_CHANGING = ("regulators", "curves", "head", "inflow", "is_source", "is_full", "is_empty")


class CompiledSimulator:
    """Orders the network once, and starts each time step from the last one's solution."""

    def __init__(self, operation: Operation, hours: int, fire: FireFlow) -> None:
        self._operation, self._hours, self._fire = operation, hours, fire
        has_demand = operation.demands.is_customer
        self._model = build_model(_unrestricted(operation.snapshot, has_demand))
        self._devices = _devices(operation, self._model)
        self._tanks = _tanks(operation, self._model)
        self._plan = _schedule(operation, self._model, self._devices, np.flatnonzero(has_demand))
        self._plan = self._plan._replace(fire_flow=float(fire.flow_m3s), duration_s=hours * HOUR_S)

    def run(self, scenario: Scenario) -> History | None:
        """See `Simulator`."""
        damage, link_count = scenario.damage, len(self._model.links)
        model = self._model._replace(
            elements=np.concatenate((self._model.elements, self._fire_outlets(scenario))),
            **{name: getattr(self._model, name).copy() for name in _CHANGING},
        )
        work = new_work(model, point_count=2 * len(damage.link))
        is_out = np.zeros(link_count + len(model.node_of_row), np.bool_)
        is_out[damage.facility] = damage.is_out[0]
        devices, tanks = self._devices.copy(), self._tanks.copy()
        devices["is_closed"] |= is_out[devices["link"]]
        tanks["volume"][is_out[[link_count + tank.node for tank in self._operation.tanks]]] = 0.0
        run = Run(
            devices,
            tanks,
            demand=np.zeros(len(model.node_of_row)),
            demand_scale=scenario.demand_scale,
            is_failed=is_out[:link_count],
            is_rule_met=np.zeros(len(self._plan.logic.priorities), np.bool_),
            cut=np.empty_like(work.elements),
            saved=np.empty_like(work.elements),
            saved_head=np.empty_like(work.head),
            is_stale=np.ones(1, np.bool_),
        )
        history = History.blank(self._operation, self._hours, scenario)
        inputs = Repairs.of(damage), scenario.draughts, scenario.probes
        return history if simulate(model, work, self._plan, run, *inputs, history) >= 0 else None

    def _fire_outlets(self, scenario: Scenario) -> NDArray[np.void]:
        rows = np.append(scenario.draughts.node, 0)
        outlets = np.zeros(len(rows), ELEMENT)
        outlets["start"], outlets["end"] = self._model.node_of_row[rows], len(self._model.head) - 1
        outlets["offset"] = self._plan.elevation[rows]
        outlets["quadratic"] = self._fire.pressure_m / self._fire.flow_m3s**2
        return outlets


def _unrestricted(snapshot: Snapshot, has_demand: NDArray[np.bool_]) -> Snapshot:
    """With an element for all that can ever flow. Each run closes and sets them as time goes on."""
    nodes, links = snapshot.nodes, snapshot.links
    never = np.zeros(len(nodes.head_m), np.bool_)
    setting = np.where(np.isin(links.kind, ("pump", "prv", "psv")), 1.0, np.nan)
    return replace(
        snapshot,
        nodes=replace(nodes, demand_m3s=has_demand.astype(float), is_full=never, is_empty=never),
        links=replace(links, is_closed=np.zeros_like(links.is_closed), setting=setting),
    )


def _devices(operation: Operation, model: Model) -> NDArray[np.void]:
    links, (controls, premises, actions, _) = operation.snapshot.links, operation.logic
    is_device = links.is_closed | np.isin(links.kind, list(_KINDS))
    watched = premises["subject"][premises["variable"] == logic.SETTING]
    is_device[np.concatenate((controls["link"], actions["link"], watched))] = True
    rows = np.flatnonzero(is_device)
    devices = np.zeros(len(rows), arrays.DEVICE)
    devices["link"], devices["action"] = rows, -1
    devices["kind"] = [_KINDS.get(kind, arrays.PLAIN) for kind in links.kind[rows]]
    devices["regulator"] = np.searchsorted(model.regulators["link"], rows)
    devices["per_setting"] = MINOR_LOSS_S2_M / links.diameter_m[rows] ** 4
    held = np.where(links.kind == "prv", links.to_node, links.from_node)[rows]
    devices["elevation"] = operation.snapshot.nodes.elevation_m[held]
    devices["is_closed"], devices["setting"] = links.is_closed[rows], links.setting[rows]
    devices["setting"][(devices["kind"] == arrays.PUMP) & links.is_closed[rows]] = 0.0
    return devices


def _tanks(operation: Operation, model: Model) -> NDArray[np.void]:
    head_m, links = operation.snapshot.nodes.head_m, operation.snapshot.links
    records, stop = [], 0
    for tank in operation.tanks:
        first, stop = stop, stop + len(tank.storage)
        flows = links.flow_m3s * ((links.to_node == tank.node) * 1 - (links.from_node == tank.node))
        level = tank.volume_m3(head_m[tank.node]), flows.sum()
        records.append((model.node_of_row[tank.node], first, stop, tank.can_overflow, *level))
    return np.array(records, arrays.TANK)


def _schedule(
    operation: Operation, model: Model, devices: NDArray[np.void], customers: Rows
) -> Schedule:
    factors: list[float] = []

    def series(patterns: list[tuple[Floats, dict[int, float]]]) -> NDArray[np.void]:
        records = []
        for values, bases in patterns:
            span = len(factors), len(factors) + len(values)
            factors.extend(values)
            records += [(row, *span, base) for row, base in bases.items() if base]
        return np.array(records, arrays.SERIES)

    demands = series(
        [
            (operation.demands.factors[pattern], bases_m3s)
            for pattern, bases_m3s in operation.demands.bases_m3s.items()
        ]
    )
    heads, speeds = (
        series([(values, {row: 1.0}) for row, values in patterns.items()])
        for patterns in (operation.head_patterns_m, operation.speed_patterns)
    )
    device_of_link = np.full(len(model.links), -1, np.int64)
    device_of_link[devices["link"]] = np.arange(len(devices))
    return Schedule(
        operation.clock,
        operation.logic,
        np.array(factors, float),
        demands,
        heads,
        speeds,
        storage=np.concatenate([np.zeros((0, 2)), *(tank.storage for tank in operation.tanks)]),
        curves=model.curves,
        device_of_link=device_of_link,
        customers=customers,
        elevation=np.array(operation.snapshot.nodes.elevation_m),
        required_pressure=float(operation.snapshot.required_pressure_m),
        fire_flow=0.0,
        duration_s=0,
    )
