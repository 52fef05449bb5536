"""A step of `active_set`'s method, in every lane of a bundle at once.

It is one sweep forward over the nodes and one back. Each does all its work on a block of nodes
before the next, so that a large network is fetched from memory only twice.
"""

import numpy as np

from .active_set import linearise, move_flow, step_share
from .arrays import Model
from .bundle import Bundle, System, system_of, work_in
from .elimination import add_element, condense_points, eliminate, expand_points, substitute
from .gradient import switch_regulator
from .jit import inlined, kernel
from .lanes import LANES, Lanes, multiply_add, rows_of, where
from .plain import Plain
from .plain_tangents import add_demands, add_pipes


@kernel
def sweep_forward(model: Model, plain: Plain, bundle: Bundle) -> int:
    """Set up the equations and eliminate. Returns a bit for each lane that had converged."""
    system, converged, filled = system_of(bundle), 0, 0
    for lane in range(LANES):
        if bundle.lanes[lane]["state"] >= 0:
            converged |= _add_odd_elements(model, bundle, lane) << lane
    for block in plain.blocks:
        converged &= add_demands(model, plain, bundle, system, block)
        converged &= add_pipes(model, plain, bundle, system, block)
        filled = eliminate(model, system, block["node"], block["stop_node"], filled)
    return converged


@kernel
def sweep_back(model: Model, plain: Plain, bundle: Bundle) -> None:
    """Solve, and move the heads and the odd flows. The next sweep forward moves the plain ones."""
    for lane, own in enumerate(bundle.lanes):
        bundle.share[0, lane] = step_share(own["step"]) if own["state"] >= 0 else 0.0
    system, share = system_of(bundle), rows_of(bundle.share)[0]
    for block in plain.blocks[::-1]:
        substitute(model, system, block["node"], block["stop_node"])
        _raise_heads_and_clear(model, system, block, share)
    for entry in range(len(model.pattern.neighbour), len(bundle.works.entries)):
        system.entries[entry] = 0.0
    for lane in range(LANES):
        if bundle.lanes[lane]["state"] >= 0:
            _move_odd_elements(model, bundle, lane)


@inlined
def _add_odd_elements(model: Model, bundle: Bundle, lane: int) -> bool:
    own, work = bundle.lanes[lane], work_in(bundle.works, lane)
    for regulator in model.regulators:
        switch_regulator(model, work, regulator)
    is_done = own["is_balanced"]
    for index in bundle.odd[lane, : own["odd_count"]]:
        is_done &= linearise(model, work, index, own["step"])
        add_element(model, work, index)
    condense_points(model, work, own["node_count"])
    return is_done


@inlined
def _raise_heads_and_clear(model: Model, system: System, block: np.void, share: Lanes) -> None:
    for node in range(block["node"], block["stop_node"]):
        raised = multiply_add(share, system.rise[node], system.head[node])
        system.head[node] = where(share == 0, model.head[node], raised)
        system.drain[node] = system.surplus[node] = 0.0
    column_start = model.pattern.column_start
    for entry in range(column_start[block["node"]], column_start[block["stop_node"]]):
        system.entries[entry] = 0.0


@inlined
def _move_odd_elements(model: Model, bundle: Bundle, lane: int) -> None:
    own, work, share = bundle.lanes[lane], work_in(bundle.works, lane), bundle.share[0, lane]
    expand_points(model, work, own["node_count"])
    for point in range(len(model.head), own["node_count"]):
        work.head[point] += share * work.rise[point]
    is_balanced = share == 1
    for index in bundle.odd[lane, : own["odd_count"]]:
        is_balanced &= move_flow(work, index, share)
    own["is_balanced"] = is_balanced
    own["step"] += 1
