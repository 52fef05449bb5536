"""`move_flow` and then `linearise`, for a block's plain elements in every lane.

Each returns a bit for every lane in which those elements had converged.
"""

import numpy as np

from .arrays import Model
from .bundle import Bundle, System, Tangents
from .elimination import join
from .gradient import FLATTEST_SLOPE, FLOW_TOLERANCE_M3S, HEAD_TOLERANCE_M, STEEPEST_SLOPE
from .jit import inlined
from .lanes import Lanes, as_bits, greatest, least, multiply_add, rows_of, square_root, where
from .laws import pipe_law
from .plain import Plain


@inlined
def _tangents(tangents: Tangents) -> tuple[Lanes, Lanes, Lanes]:
    return rows_of(tangents.flow), rows_of(tangents.base), rows_of(tangents.gain)


@inlined
def add_demands(model: Model, plain: Plain, bundle: Bundle, system: System, block: np.void) -> int:
    """With the nodes' fixed inflows and heads."""
    flows, bases, gains = _tangents(bundle.demands)
    share = rows_of(bundle.share)[0]
    is_new, is_whole_step, is_done = share == 0, share == 1, share == share
    for node in range(block["node"], block["stop_node"]):
        demand, is_wet = plain.demands[node], system.is_wet[node]
        system.drain[node] += model.held[node]
        system.surplus[node] += where(is_wet, model.inflow[node], 0.0)
        if demand["highest"] == 0:
            continue
        quadratic, highest = demand["quadratic"], where(is_wet, demand["highest"], 0.0)
        wanted = multiply_add(gains[node], system.rise[node], bases[node])
        was_held = gains[node] <= 1 / STEEPEST_SLOPE
        flow = where(was_held, bases[node], least(greatest(wanted, 0.0), highest))
        is_done = is_done & (abs(flow - wanted) <= FLOW_TOLERANCE_M3S)
        flow = where(is_whole_step, flow, 0.5 * (flows[node] + flow))
        flow = flows[node] = where(is_new, highest, flow)

        excess = system.head[node] - demand["offset"] - quadratic * flow * flow
        is_held = ((flow == highest) & (excess >= 0)) | ((flow == 0) & (excess <= 0))
        is_done = is_done & (is_held | (abs(excess) <= HEAD_TOLERANCE_M))
        slope, is_opening = 2 * quadratic * flow, (flow == 0) & ~is_held
        if as_bits(is_opening):
            chord = least(square_root(quadratic * abs(excess)), quadratic * highest)
            slope = where(is_opening, chord, slope)
        gain = where(is_held, 1 / STEEPEST_SLOPE, 1 / greatest(slope, FLATTEST_SLOPE))
        gain = gains[node] = where(is_wet, gain, 0.0)
        base = bases[node] = where(is_held, flow, multiply_add(gain, excess, flow))
        system.drain[node] += gain
        system.surplus[node] -= base
    return as_bits(is_done)


@inlined
def add_pipes(model: Model, plain: Plain, bundle: Bundle, system: System, block: np.void) -> int:
    """A pipe that is damaged or dry in a lane carries nothing there."""
    flows, bases, gains = _tangents(bundle.pipes)
    is_whole, share = rows_of(bundle.is_whole), rows_of(bundle.share)[0]
    is_new, is_whole_step, obeys_laws = share == 0, share == 1, share == share
    for place in range(block["pipe"], block["stop_pipe"]):
        pipe = plain.pipes[place]
        start, end = pipe["start"], pipe["end"]
        is_on = is_whole[place] & system.is_wet[start] & system.is_wet[end]
        wanted = multiply_add(gains[place], system.rise[start] - system.rise[end], bases[place])
        flow = where(is_whole_step, wanted, 0.5 * (flows[place] + wanted))
        flow = flows[place] = where(is_on, where(is_new, pipe["flow"], flow), 0.0)

        per_flow, slope = pipe_law(model, pipe, abs(flow))
        excess = where(is_on, system.head[start] - system.head[end] - per_flow * flow, 0.0)
        obeys_laws = obeys_laws & (abs(excess) <= HEAD_TOLERANCE_M)
        gain = gains[place] = where(is_on, 1 / greatest(slope, FLATTEST_SLOPE), 0.0)
        base = bases[place] = multiply_add(gain, excess, flow)

        system.surplus[start] -= base
        system.surplus[end] += base
        join(system, pipe, gain, gain)
    return as_bits(obeys_laws)
