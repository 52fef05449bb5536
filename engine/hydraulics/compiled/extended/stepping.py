"""The compiled entry point of a run through time: solve, find the next event, go there."""

import math
from collections.abc import Callable

import numba
import numpy as np

from ...extended.operation import HOUR_S
from ...extended.simulator import Draughts, History, Probes
from ..active_set import solve_by_active_set
from ..arrays import FIXED_HEAD, Model, Work
from ..damage import Repairs, apply_damage, pipe_after
from ..jit import KERNEL_OPTIONS, inlined, kernel, source_digest
from ..line_search import solve_by_line_search
from ..reading import shut_behind_psvs
from .arrays import Run, Schedule
from .controls import apply_level_and_time_controls, apply_pressure_controls, step_to_a_control
from .loads import apply_patterns, resize, set_outlets, step_to_a_change
from .recording import record_flows, record_service, record_storage
from .rules import apply_rules
from .switching import set_bounds
from .tanks import fill_tanks, inflow_at, step_to_a_limit

_MOST_PRESSURE_SWITCHES = 10


@kernel
def _simulate(
    model: Model,
    work: Work,
    plan: Schedule,
    run: Run,
    repairs: Repairs,
    draughts: Draughts,
    probes: Probes,
    history: History,
) -> bool:
    node_count = apply_damage(model, work, repairs, 0)
    _copy(work.elements, run.cut, pipe_after(model, node_count))
    fill_tanks(model, plan, run, 0)
    record_storage(run, history.stored_m3[0])
    time_s = probe = 0
    while time_s < plan.duration_s:
        apply_patterns(model, plan, run, time_s)
        apply_level_and_time_controls(model, plan, run, time_s)
        for switches in range(_MOST_PRESSURE_SWITCHES + 1):
            if not _solve(model, work, plan, run, draughts, node_count, time_s):
                return False
            if switches == _MOST_PRESSURE_SWITCHES or not apply_pressure_controls(
                model, work, plan, run
            ):
                break
        hour = time_s // HOUR_S
        step_s = _advance(model, work, plan, run, draughts, history, time_s)
        record_flows(model, work, plan, run, draughts, history, node_count, time_s, step_s)
        record_service(model, work, plan, history.service[hour], step_s / HOUR_S)
        record_storage(run, history.stored_m3[hour + 1])
        time_s += step_s
        while probe < len(probes.node) and probes.time_s[probe] < time_s:
            history.probe_share[probe] = _probed(
                model, work, plan, run, probes.node[probe], node_count
            )
            probe += 1
    return True


@kernel
def _solve(
    model: Model,
    work: Work,
    plan: Schedule,
    run: Run,
    draughts: Draughts,
    node_count: int,
    time_s: int,
) -> bool:
    """From the last solution; failing that from the first guess; failing that, by line search."""
    for attempt in range(3):
        if attempt:
            _start_afresh(model, work, run, node_count)
        for node in range(len(model.head)):
            if attempt or model.held[node] == FIXED_HEAD:
                work.head[node] = model.head[node]
        if run.is_stale[0]:
            set_bounds(model, work, plan, run, node_count)
        set_outlets(model, work, plan, run, draughts, time_s)
        if (
            solve_by_active_set(model, work, node_count)
            if attempt < 2
            else solve_by_line_search(model, work, node_count)
        ):
            run.is_stale[0] = shut_behind_psvs(model, work, node_count)
            return True
    return False


@kernel
def _start_afresh(model: Model, work: Work, run: Run, node_count: int) -> None:
    _copy(run.cut, work.elements, pipe_after(model, node_count))
    for point in range(len(model.head), node_count):
        work.head[point] = work.elements[pipe_after(model, point) + 1]["offset"]
    run.is_stale[0] = True


@kernel
def _advance(
    model: Model,
    work: Work,
    plan: Schedule,
    run: Run,
    draughts: Draughts,
    history: History,
    time_s: int,
) -> int:
    """Move the tanks on to the next event, and return how long that took."""
    for tank in run.tanks:
        tank["inflow"] = inflow_at(model, work, tank["node"])
    step_s = min(plan.clock.hydraulic_step_s, HOUR_S - time_s % HOUR_S)
    step_s = step_to_a_limit(model, plan, run, step_to_a_change(plan, draughts, time_s, step_s))
    end_s = time_s + step_to_a_control(model, plan, run, time_s, step_s)
    now_s, rule_step_s = time_s, plan.clock.rule_step_s if len(plan.logic.actions) else HOUR_S
    while now_s < end_s:
        since_s, now_s = now_s, min(end_s, now_s + rule_step_s - now_s % rule_step_s)
        history.lost_m3[time_s // HOUR_S] += fill_tanks(model, plan, run, now_s - since_s)
        if apply_rules(model, work, plan, run, since_s, now_s):
            break
    return now_s - time_s


@kernel
def _probed(model: Model, work: Work, plan: Schedule, run: Run, row: int, node_count: int) -> float:
    """The share of its flow that one more fire would get, or NaN if that cannot be solved."""
    element_count, share = pipe_after(model, node_count), math.nan
    _copy(work.elements, run.saved, element_count)
    _copy(work.head, run.saved_head, node_count)
    for attempt in range(2):
        outlet = work.elements[len(model.elements) - 1]
        outlet["start"], outlet["offset"] = model.node_of_row[row], plan.elevation[row]
        resize(work, outlet, plan.fire_flow)
        if (
            solve_by_line_search(model, work, node_count)
            if attempt
            else solve_by_active_set(model, work, node_count)
        ):
            share = outlet["flow"] / plan.fire_flow
        _copy(run.saved, work.elements, element_count)
        _copy(run.saved_head, work.head, node_count)
        if not math.isnan(share):
            break
    return share


@inlined
def _copy(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


def _entry_point(digest: int) -> Callable[..., int]:
    def simulate(
        model: Model,
        work: Work,
        plan: Schedule,
        run: Run,
        repairs: Repairs,
        draughts: Draughts,
        probes: Probes,
        history: History,
    ) -> int:
        is_solved = _simulate(model, work, plan, run, repairs, draughts, probes, history)
        return digest if is_solved else -1

    return numba.njit(cache=True, **KERNEL_OPTIONS)(simulate)


simulate = _entry_point(source_digest())  # negative if a step could not be solved
