"""The quick method: Newton steps, with flows held at their bounds while the heads push them there.

It follows the active-set idea of Deuerlein, Piller, Elhay and Simpson (2019). It can cycle, and
then `line_search` takes over.
"""

import math

import numpy as np

from . import arrays
from .arrays import Model, Work
from .damage import pipe_after
from .elimination import solve_rises
from .gradient import (
    FLATTEST_SLOPE,
    FLOW_TOLERANCE_M3S,
    HEAD_TOLERANCE_M,
    STEEPEST_SLOPE,
    head_drop,
    raise_heads,
    set_tangent,
    switch_regulators,
    tangent_flow,
)
from .jit import inlined, kernel
from .laws import head_loss, power_exponent

MOST_STEPS = 60
_BOLD_STEPS, _WHOLE_STEPS = 8, 18  # after these come two ways to break a cycle
_TIMIDITY = 1e5
_STEEPEST_FALL = 0.3  # a constant-power pump keeps this share of its flow in any one step


@kernel
def solve_by_active_set(model: Model, work: Work, node_count: int) -> bool:
    """Iterate from the work's heads and flows. True if they converged."""
    element_count = pipe_after(model, node_count)
    is_done = False
    for step in range(MOST_STEPS):
        switch_regulators(model, work)
        for index in range(element_count):
            is_done &= linearise(model, work, index, step)
        if is_done:
            return True
        solve_rises(model, work, node_count)
        share = step_share(step)
        raise_heads(work, node_count, share)
        is_done = share == 1
        for index in range(element_count):
            is_done &= move_flow(work, index, share)
    return False


@inlined
def step_share(step: int) -> float:
    """A half step now and then breaks many cycles."""
    return 0.5 if step >= _WHOLE_STEPS and step % 3 == 0 else 1.0


@inlined
def linearise(model: Model, work: Work, index: int, step: int) -> bool:
    """Replace an element's law by its tangent. True if the heads and its flow already obey it."""
    element = work.elements[index]
    flow, lowest, highest = element["flow"], element["lowest"], element["highest"]
    if lowest == highest:
        set_tangent(work, index, flow, 0.0)
        return True
    loss, slope = head_loss(model, element, flow)
    excess = head_drop(work, element) - loss
    if (flow == highest and excess >= 0) or (flow == lowest and excess <= 0):
        set_tangent(work, index, flow, 1 / STEEPEST_SLOPE)
        return True
    obeys_law = abs(excess) <= HEAD_TOLERANCE_M
    if not obeys_law and flow == 0 and (lowest == 0 or highest == 0):
        slope = max(slope, _opening_slope(model, element, abs(excess)))
        # Pumps and check valves that fly open together can slam each other shut, over and over.
        if step >= _BOLD_STEPS and element["end"] != len(model.node_of_row):
            slope *= _TIMIDITY
    gain = 1 / max(slope, FLATTEST_SLOPE)
    set_tangent(work, index, flow + gain * excess, gain)
    return obeys_law


@inlined
def _opening_slope(model: Model, element: np.void, excess: float) -> float:
    """A chord of the law of an element that has just opened. Its tangent would be flat."""
    if element["end"] != len(model.node_of_row):
        flow = model.links[element["link"]]["typical_flow"]
    elif element["law"] == arrays.QUADRATIC:
        flow = min(math.sqrt(excess / element["quadratic"]), element["highest"])
    else:
        flow = (excess / element["resistance"]) ** (1 / power_exponent(model, element))
    return (head_loss(model, element, flow)[0] - element["offset"]) / flow


@inlined
def move_flow(work: Work, index: int, share: float) -> bool:
    """Follow the tangent, up to the bounds. True if no bound upset the balance of mass."""
    element = work.elements[index]
    wanted, lowest = tangent_flow(work, index), element["lowest"]
    if element["law"] == arrays.CONSTANT_POWER:
        lowest = _STEEPEST_FALL * element["flow"]
    flow = min(max(wanted, lowest), element["highest"])
    if work.start_gain[index] + work.end_gain[index] <= 2 / STEEPEST_SLOPE:
        flow = work.base[index]
    element["flow"] = flow if share == 1 else share * flow + (1 - share) * element["flow"]
    return abs(flow - wanted) <= FLOW_TOLERANCE_M3S
