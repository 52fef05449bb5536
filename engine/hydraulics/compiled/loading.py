"""Moves states into lanes and out again. Only what a state has changed is ever copied."""

from ...array_types import Flags
from .arrays import Model, Work
from .bundle import Bundle, work_in
from .connectivity import shut_off_dry_among, shut_off_dry_parts
from .damage import Repairs, apply_damage, cut_in, pipe_after
from .jit import inlined, kernel
from .plain import Plain


@kernel
def load(
    model: Model, plain: Plain, bundle: Bundle, lane: int, repairs: Repairs, removed: Flags
) -> None:
    """Mend the last state's damage in a lane, and put in that of the state that it now has."""
    own, work = bundle.lanes[lane], work_in(bundle.works, lane)
    _mend(model, plain, bundle, lane)
    _remove_nodes(model, work, removed, own["state"])
    own["node_count"] = cut_in(model, work, repairs, own["state"])
    own["step"], own["is_balanced"] = 0, False
    _list_odd_elements(model, plain, bundle, lane, repairs)
    shut_off_dry_among(model, work, own["node_count"], bundle.odd[lane, : own["odd_count"]])


@kernel
def load_alone(model: Model, work: Work, repairs: Repairs, removed: Flags, state: int) -> int:
    """Put a state into a work that holds every element. Returns the number of nodes in use."""
    _remove_nodes(model, work, removed, state)
    node_count = apply_damage(model, work, repairs, state)
    shut_off_dry_parts(model, work, node_count)
    return node_count


@kernel
def copy_solution(model: Model, plain: Plain, bundle: Bundle, lane: int, alone: Work) -> None:
    """From a lane, to a work in which the same state is loaded alone."""
    own, work = bundle.lanes[lane], work_in(bundle.works, lane)
    for node in range(own["node_count"]):
        alone.head[node] = work.head[node]
    for place in range(len(plain.pipes)):
        alone.elements[plain.pipes[place]["link"]]["flow"] = bundle.pipes.flow[place, lane]
    for outlet in alone.elements[len(model.links) : plain.element_count]:
        outlet["flow"] = bundle.demands.flow[outlet["start"], lane]
    for index in bundle.odd[lane, : own["odd_count"]]:
        alone.elements[index] = work.elements[index]


@inlined
def _mend(model: Model, plain: Plain, bundle: Bundle, lane: int) -> None:
    work = work_in(bundle.works, lane)
    for index in bundle.odd[lane, : bundle.lanes[lane]["odd_count"]]:
        if index < len(model.links):
            work.elements[index], work.first_point[index] = model.elements[index], 0
            if plain.place_of_link[index] >= 0:
                bundle.is_whole[plain.place_of_link[index], lane] = True
    for index in plain.odd:
        work.elements[index] = model.elements[index]
    for draw in range(plain.element_count, len(model.elements)):
        work.elements[draw] = model.elements[draw]


@inlined
def _remove_nodes(model: Model, work: Work, removed: Flags, state: int) -> None:
    work.is_removed[:] = False
    for row in range(removed.shape[1]):
        work.is_removed[model.node_of_row[row]] = removed[state, row]


@inlined
def _list_odd_elements(
    model: Model, plain: Plain, bundle: Bundle, lane: int, repairs: Repairs
) -> None:
    own, work = bundle.lanes[lane], work_in(bundle.works, lane)
    own["odd_count"] = 0
    for index in plain.odd:
        _list(bundle, lane, index)
    for place, facility in enumerate(repairs.facility):
        if repairs.is_out[own["state"], place] and facility < len(model.links):
            _make_odd(plain, bundle, lane, facility)
    for point in range(len(model.head), own["node_count"]):
        _make_odd(plain, bundle, lane, work.elements[pipe_after(model, point)]["link"])
    for index in range(plain.element_count, pipe_after(model, own["node_count"])):
        _list(bundle, lane, index)


@inlined
def _make_odd(plain: Plain, bundle: Bundle, lane: int, link: int) -> None:
    place = plain.place_of_link[link]
    if place >= 0 and bundle.is_whole[place, lane]:
        bundle.is_whole[place, lane] = False
        _list(bundle, lane, link)


@inlined
def _list(bundle: Bundle, lane: int, index: int) -> None:
    own = bundle.lanes[lane]
    bundle.odd[lane, own["odd_count"]] = index
    own["odd_count"] += 1
