"""Puts one damage state into a thread's copy of the network."""

import math
from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats, Rows
from ...damage.states import DamageStates, Draws
from ..constants import GRAVITY_M_S2
from . import arrays
from .arrays import Model, Work
from .jit import inlined, kernel

# The first guess at a break's outflow, as a share of what the intact pressure would drive.
_BREAK_FIRST_GUESS = 0.3
_DRAW_FIRST_GUESS_M3S = 0.05
_HOLDING_LOSS = 1e-3  # m at 1 m3/s: all but none, so that the draw holds its junction's pressure


class Repairs(NamedTuple):
    """`DamageStates` in a form that numba can take."""

    start: Rows
    link: Rows
    position: Floats
    area_m2: Floats
    is_break: Flags
    facility: Rows
    is_out: Flags
    draws: Draws

    @classmethod
    def of(cls, states: DamageStates) -> "Repairs":
        """With every array laid out alike, so that the kernels are compiled only once."""
        columns = (np.ascontiguousarray(getattr(states, name)) for name in cls._fields[:-1])
        return cls._make((*columns, Draws._make(map(np.ascontiguousarray, states.draws))))


@inlined
def pipe_after(model: Model, point: int) -> int:
    """The element that leaves a damage point along its pipe. The point's opening is the next."""
    return len(model.elements) + 2 * (point - len(model.head))


@kernel
def apply_damage(model: Model, work: Work, repairs: Repairs, state: int) -> int:
    """Reset the whole copy, and `cut_in` the state."""
    for index in range(len(model.elements)):
        work.elements[index] = model.elements[index]
    for node in range(len(model.head)):
        work.head[node] = model.head[node]
    work.first_point[:] = 0
    return cut_in(model, work, repairs, state)


@kernel
def cut_in(model: Model, work: Work, repairs: Repairs, state: int) -> int:
    """Damage a copy that is whole, and return the number of nodes in use."""
    _fail_facilities(model, work, repairs, state)
    _open_draws(model, work, repairs.draws, state)

    point = len(model.head)
    first, stop = repairs.start[state], repairs.start[state + 1]
    while first < stop:
        link, last = repairs.link[first], first + 1
        while last < stop and repairs.link[last] == link:
            last += 1
        if not model.links[link]["is_closed"]:
            point = _cut_pipe(model, work, repairs, first, last, point)
        first = last
    return point


@inlined
def _fail_facilities(model: Model, work: Work, repairs: Repairs, state: int) -> None:
    for place, facility in enumerate(repairs.facility):
        is_out = repairs.is_out[state, place]
        if facility >= len(model.links):
            work.is_removed[model.node_of_row[facility - len(model.links)]] = is_out
        elif is_out:
            link = work.elements[facility]
            link["lowest"] = link["highest"] = link["flow"] = 0.0


@inlined
def _open_draws(model: Model, work: Work, draws: Draws, state: int) -> None:
    """They take the model's last elements, which are kept spare for them."""
    count = draws.node.shape[1]
    for place in range(count):
        outlet, node = (
            work.elements[len(model.elements) - count + place],
            model.node_of_row[draws.node[state, place]],
        )
        flow, pressure = draws.flow_m3s[state, place], draws.pressure_m[state, place]
        outlet["start"], outlet["end"] = node, len(model.node_of_row)
        outlet["offset"], outlet["highest"] = model.elevation[node], flow
        if math.isinf(flow):
            outlet["offset"] += pressure
            outlet["quadratic"], outlet["flow"] = _HOLDING_LOSS, _DRAW_FIRST_GUESS_M3S
        elif flow > 0:
            outlet["quadratic"], outlet["flow"] = pressure / flow**2, flow


@inlined
def _cut_pipe(model: Model, work: Work, repairs: Repairs, first: int, last: int, point: int) -> int:
    """Replace one pipe by a chain of points, numbered from `point`. Return the next free number."""
    link = repairs.link[first]
    whole, part = model.elements[link], work.elements[link]
    work.first_point[link] = point
    reached = 0.0
    for repair in range(first, last):
        position, is_break = repairs.position[repair], repairs.is_break[repair]
        _shorten(part, position - reached)
        reached = position
        for side in range(2 if is_break else 1):
            if side == 1:
                part["lowest"] = part["highest"] = part["flow"] = 0.0
            part["end"] = point
            _add_opening(model, work, point, link, position, repairs.area_m2[repair], is_break)
            work.elements[pipe_after(model, point)] = whole
            part = work.elements[pipe_after(model, point)]
            part["start"], part["lowest"], part["highest"] = point, -np.inf, np.inf
            point += 1
    _shorten(part, 1 - reached)

    # A check valve sits at the pipe's start, and a tank's limit stays at the tank's end.
    leading = work.elements[link]
    no_backward = model.links[link]["is_one_way"] or model.is_full[whole["start"]]
    _limit(leading, model.is_empty[whole["start"]], no_backward)
    _limit(part, model.is_full[whole["end"]], model.is_empty[whole["end"]])
    _guess_flows(model, work, link)
    return point


@inlined
def _shorten(part: np.void, share: float) -> None:
    part["resistance"] *= share
    part["quadratic"] *= share


@inlined
def _limit(part: np.void, no_forward: bool, no_backward: bool) -> None:
    part["highest"] = 0.0 if no_forward else np.inf
    part["lowest"] = 0.0 if no_backward else -np.inf


@inlined
def _add_opening(
    model: Model, work: Work, point: int, link: int, position: float, area_m2: float, is_break: bool
) -> None:
    """Torricelli's law, q = A sqrt(2 g p), outwards only."""
    record, whole = model.links[link], model.elements[link]
    opening = work.elements[pipe_after(model, point) + 1]
    opening["start"], opening["end"], opening["link"] = point, len(model.node_of_row), link
    opening["law"], opening["resistance"] = arrays.QUADRATIC, 0.0
    opening["offset"] = _between(record["start_elevation"], record["end_elevation"], position)
    opening["quadratic"] = 1 / (2 * GRAVITY_M_S2 * area_m2**2)
    opening["lowest"], opening["highest"] = 0.0, np.inf

    work.head[point] = _between(model.head[whole["start"]], model.head[whole["end"]], position)
    flow = math.sqrt(max(work.head[point] - opening["offset"], 0.0) / opening["quadratic"])
    opening["flow"] = _BREAK_FIRST_GUESS * flow if is_break else flow


@inlined
def _between(start: float, end: float, position: float) -> float:
    return start + position * (end - start)


@inlined
def _guess_flows(model: Model, work: Work, link: int) -> None:
    """Start each part of a pipe with the flow that the openings beside it would draw."""
    part = work.elements[link]
    while part["end"] >= len(model.head):
        after = pipe_after(model, part["end"])
        following, drawn = work.elements[after], work.elements[after + 1]["flow"]
        if following["lowest"] == following["highest"]:
            part["flow"] = drawn
        elif part["lowest"] == part["highest"]:
            following["flow"] = -drawn
        else:
            part["flow"] += drawn / 2
            following["flow"] -= drawn / 2
        for changed in (part, following):
            changed["flow"] = min(max(changed["flow"], changed["lowest"]), changed["highest"])
        part = following
