"""Rules, tested at each rule step between two solutions, as in EPANET 2.2."""

import math

import numpy as np

from ...extended import logic
from ...extended.operation import DAY_S
from ...solver import LinkStatus
from ..arrays import FIXED_HEAD, Model, Work
from ..jit import inlined, kernel
from ..reading import link_status
from .arrays import Run, Schedule
from .controls import act, head_at
from .tanks import inflow_at

_CLOSED, _ACTIVE = int(LinkStatus.CLOSED), int(LinkStatus.ACTIVE)


@kernel
def apply_rules(
    model: Model, work: Work, plan: Schedule, run: Run, since_s: int, now_s: int
) -> bool:
    """True if a rule changed a link."""
    _test_rules(model, work, plan, run, since_s, now_s)
    actions, priorities = plan.logic.actions, plan.logic.priorities
    for index, action in enumerate(actions):
        device = run.devices[plan.device_of_link[action["link"]]]
        if run.is_rule_met[action["rule"]] != action["is_else"] and (
            device["action"] < 0
            or priorities[action["rule"]] > priorities[actions[device["action"]]["rule"]]
        ):
            device["action"] = index
    changed = False
    for device in run.devices:
        if device["action"] >= 0:
            action, device["action"] = actions[device["action"]], -1
            if _is_called_for(model, work, device, action):
                changed |= act(plan, run, action["link"], action["status"], action["setting"])
    return changed


@inlined
def _is_called_for(model: Model, work: Work, device: np.void, action: np.void) -> bool:
    """Unlike a control, a rule opens only what is shut, and shuts only what is open."""
    if action["status"] == logic.BY_SETTING:
        return not math.isnan(action["setting"])
    is_shut = _status(model, work, device["link"]) == logic.IS_CLOSED
    return is_shut == (action["status"] == logic.IS_OPEN)


@inlined
def _status(model: Model, work: Work, link: int) -> int:
    status = link_status(model, work, link)
    if status == _CLOSED:
        return logic.IS_CLOSED
    return logic.IS_ACTIVE if status == _ACTIVE else logic.IS_OPEN


@kernel
def _test_rules(
    model: Model, work: Work, plan: Schedule, run: Run, since_s: int, now_s: int
) -> None:
    """OR binds more tightly than AND."""
    rule, is_met, has_failed = -1, True, False
    for premise in plan.logic.premises:
        if premise["rule"] != rule:
            rule, is_met, has_failed = premise["rule"], True, False
        has_failed |= not (is_met or premise["is_or"])
        if not (premise["is_or"] and is_met):
            if premise["variable"] in (logic.TIME, logic.CLOCK_TIME):
                is_met = _is_time(plan, premise, since_s + 1, now_s)
            else:
                is_met = _compares(premise, _measured(model, work, plan, run, premise))
        run.is_rule_met[rule] = is_met and not has_failed


@kernel
def _is_time(plan: Schedule, premise: np.void, first_s: int, last_s: int) -> bool:
    if premise["variable"] == logic.CLOCK_TIME:
        first_s = (first_s + plan.clock.time_of_day_s) % DAY_S
        last_s = (last_s + plan.clock.time_of_day_s) % DAY_S
    value, relation = int(premise["value"]), premise["relation"]
    if relation in (logic.EQUAL, logic.UNEQUAL):
        has_passed = (first_s <= value <= last_s) or (
            last_s < first_s and not last_s < value < first_s
        )
        return has_passed == (relation == logic.EQUAL)
    if relation in (logic.BELOW, logic.AT_LEAST):
        return (last_s < value) == (relation == logic.BELOW)
    return (last_s > value) == (relation == logic.ABOVE)


@kernel
def _compares(premise: np.void, measured: float) -> bool:
    """The tolerance is on the side that EPANET has it."""
    excess, tolerance = measured - premise["value"], premise["tolerance"]
    relation = premise["relation"]
    if relation == logic.EQUAL:
        return abs(excess) <= tolerance
    if relation == logic.UNEQUAL:
        return abs(excess) >= tolerance
    if relation in (logic.BELOW, logic.AT_MOST):
        return excess <= (tolerance if relation == logic.BELOW else -tolerance)
    return excess >= (-tolerance if relation == logic.ABOVE else tolerance)


@kernel
def _measured(model: Model, work: Work, plan: Schedule, run: Run, premise: np.void) -> float:
    variable, subject = premise["variable"], premise["subject"]
    if variable == logic.FLOW:
        return abs(work.elements[subject]["flow"])
    if variable == logic.STATUS:
        return _status(model, work, subject)
    if variable == logic.SETTING:
        return run.devices[plan.device_of_link[subject]]["setting"]
    if variable != logic.DEMAND:
        head = head_at(model, work, plan, subject)
        return head if variable in (logic.HEAD, logic.GRADE) else head - plan.elevation[subject]
    if subject != logic.SYSTEM:
        return inflow_at(model, work, model.node_of_row[subject])
    total = 0.0
    for row, demand in enumerate(run.demand):
        if model.held[model.node_of_row[row]] != FIXED_HEAD:
            total += max(demand, 0.0)
    return total
