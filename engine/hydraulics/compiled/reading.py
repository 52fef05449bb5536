"""Reads a solved state's heads, flows and statuses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...array_types import Flags, Floats
from ..solver import LinkStatus
from . import arrays
from .arrays import Model, Work
from .bundle import Bundle, work_in
from .connectivity import shut_off_dry_parts
from .gradient import HEAD_TOLERANCE_M, head_drop
from .jit import inlined, kernel
from .laws import head_loss
from .plain import Plain

_CLOSED, _OPEN, _ACTIVE = map(int, LinkStatus)


class Results(NamedTuple):
    """`Solutions` in a form that numba can take."""

    head_m: Floats
    flow_m3s: Floats
    status: NDArray[np.int8]
    is_solved: Flags
    drawn_m3s: Floats


@kernel
def read_lane(model: Model, plain: Plain, bundle: Bundle, lane: int, results: Results) -> None:
    """Of a state that has converged in a lane."""
    own, work = bundle.lanes[lane], work_in(bundle.works, lane)
    state = own["state"]
    _read_nodes(model, work, results, state)
    flow_m3s, status = results.flow_m3s[state], results.status[state]
    for place in range(len(plain.pipes)):
        pipe = plain.pipes[place]
        is_wet = work.is_wet[pipe["start"]] & work.is_wet[pipe["end"]]
        flow_m3s[pipe["link"]] = bundle.pipes.flow[place, lane]
        status[pipe["link"]] = _OPEN if is_wet else _CLOSED
    for index in bundle.odd[lane, : own["odd_count"]]:
        if index < len(model.links):
            _read_link(model, work, results, state, index)


@kernel
def read_alone(model: Model, work: Work, results: Results, state: int) -> None:
    """Of a state in a work that holds every element."""
    _read_nodes(model, work, results, state)
    for link in range(len(model.links)):
        _read_link(model, work, results, state, link)


@inlined
def _read_nodes(model: Model, work: Work, results: Results, state: int) -> None:
    results.is_solved[state], head_m = True, results.head_m[state]
    for row in range(len(head_m)):
        node = model.node_of_row[row]
        has_head = work.is_wet[node] | (model.held[node] == arrays.FIXED_HEAD)
        head_m[row] = work.head[node] if has_head else np.nan
    count = results.drawn_m3s.shape[1]
    for place in range(count):
        results.drawn_m3s[state, place] = work.elements[len(model.elements) - count + place]["flow"]


@inlined
def _read_link(model: Model, work: Work, results: Results, state: int, link: int) -> None:
    results.flow_m3s[state, link] = work.elements[link]["flow"]
    results.status[state, link] = link_status(model, work, link)


@inlined
def link_status(model: Model, work: Work, link: int) -> int:
    """A `LinkStatus`, once the heads are solved."""
    element = work.elements[link]
    flow = element["flow"]
    if element["lowest"] == element["highest"]:
        return _CLOSED
    if flow == element["lowest"] or flow == element["highest"]:
        held_back = head_drop(work, element) - head_loss(model, element, flow)[0]
        if abs(held_back) > HEAD_TOLERANCE_M:
            return _CLOSED if flow == 0 else _ACTIVE
    return _OPEN if element["holds"] == arrays.HOLDS_NEITHER else _ACTIVE


@kernel
def close_psvs(model: Model, work: Work) -> bool:
    """Close for good each PSV that has ended up shut. True if there is one."""
    is_any_shut = False
    for regulator in model.regulators:
        if not regulator["is_prv"] and link_status(model, work, regulator["link"]) == _CLOSED:
            work.elements[regulator["link"]]["highest"] = 0.0
            is_any_shut = True
    return is_any_shut


@kernel
def shut_behind_psvs(model: Model, work: Work, node_count: int) -> bool:
    """A PSV can stay shut however low the head behind it falls, and so cut nodes off."""
    is_any_shut = close_psvs(model, work)
    if is_any_shut:
        shut_off_dry_parts(model, work, node_count)
    return is_any_shut
