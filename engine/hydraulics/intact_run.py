"""Runs the intact model in EPANET up to the hour of the earthquake, and takes a snapshot."""

import bisect
import ctypes
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ..array_types import Flags, Floats, Rows
from ..errors import InputError
from ..network.model import Network
from ..network.session import OpenModel, open_model
from ..network.toolkit import EpanetError, Project
from ..network.topology import end_rows
from ..progress import QUIET, Progress
from . import codes
from .constants import LEVEL_TOLERANCE_M, LPS_PER_M3S
from .demands import Demands, read_demands
from .options import HydraulicOptions
from .snapshot import Links, Nodes, Snapshot

_EXTRA_TRIALS = 10.0


def take_snapshot(
    network: Network, options: HydraulicOptions, progress: Progress = QUIET
) -> Snapshot:
    """The network at `options.hour`, with the controls and rules applied up to then."""
    with open_model(network) as model:
        demands = read_demands(model)
        if options.hour is None:
            time_s = demands.peak_time_s(model.project.get_seconds("gettimeparam", codes.DURATION))
        else:
            time_s = round(options.hour * 3600)
        return snapshots_at(network, model, demands, [time_s], options, progress)[0]


def snapshots_at(
    network: Network,
    model: OpenModel,
    demands: Demands,
    times_s: Sequence[int],
    options: HydraulicOptions,
    progress: Progress,
) -> list[Snapshot]:
    """The network at each of these rising times, from a single run."""
    project = model.project
    formula = round(project.get_float("getoption", codes.HEADLOSS_FORMULA))
    return [
        Snapshot(
            nodes=_nodes(network, model, demands.at(time_s)),
            links=_links(network, model),
            hour=time_s / 3600,
            headloss=codes.HEADLOSS_FORMULAS[formula],
            relative_viscosity=project.get_float("getoption", codes.VISCOSITY),
            emitter_exponent=project.get_float("getoption", codes.EMITTER_EXPONENT),
            required_pressure_m=options.required_pressure_m,
        )
        for time_s in solved_steps(project, times_s, progress)
        if time_s in times_s
    ]


def solved_steps(project: Project, stops_s: Sequence[int], progress: Progress) -> Iterator[int]:
    """Run from the start, and yield the time of each solution. Steps land on the rising stops."""
    end_s, step_s = stops_s[-1], project.get_seconds("gettimeparam", codes.HYDRAULIC_STEP)
    project.call("settimeparam", codes.DURATION, ctypes.c_long(end_s))
    project.call("setoption", codes.EXTRA_TRIALS, _EXTRA_TRIALS)
    clock, unbalanced_s = ctypes.c_long(), []
    try:
        project.call("openH")
        project.call("initH", 0)
        while True:
            if project.call("runH", ctypes.byref(clock)) == codes.UNBALANCED:
                unbalanced_s.append(clock.value)
            yield clock.value
            if clock.value >= end_s:
                break
            left_s = stops_s[bisect.bisect_right(stops_s, clock.value)] - clock.value
            project.call("settimeparam", codes.HYDRAULIC_STEP, ctypes.c_long(min(left_s, step_s)))
            if project.get_seconds("nextH") == 0:
                raise EpanetError(codes.UNBALANCED, "the run halted")
            progress.update(clock.value / end_s)
        project.call("closeH")
        project.call("settimeparam", codes.HYDRAULIC_STEP, ctypes.c_long(step_s))
    except EpanetError as error:
        raise InputError(
            f"The undamaged network cannot be solved at hour {clock.value / 3600:g} ({error}). "
            "Export it, mend it in EPANET, or choose an earlier hour."
        ) from error
    if unbalanced_s:
        progress.warn(
            f"EPANET could not balance the undamaged network at hour {unbalanced_s[0] / 3600:g}, "
            "so the tank levels and pump statuses from then on may be wrong."
        )


def _nodes(network: Network, model: OpenModel, demand_m3s: Floats) -> Nodes:
    read = partial(_values, model.project, "getnodevalue", np.array(model.node_index))
    kind, elevation_m = network.nodes["type"], network.nodes["elevation_m"].to_numpy(float)
    is_junction, is_tank = (kind == "junction").to_numpy(), (kind == "tank").to_numpy()
    head_m = read(codes.HEAD)
    level_m = head_m - elevation_m
    is_brimming = level_m >= read(codes.MAX_LEVEL, is_tank) - LEVEL_TOLERANCE_M
    return Nodes(
        is_junction=is_junction,
        elevation_m=elevation_m,
        head_m=head_m,
        demand_m3s=np.where(is_junction, demand_m3s, 0.0),
        emitter=read(codes.EMITTER) / LPS_PER_M3S,
        is_full=is_tank & is_brimming & (read(codes.CAN_OVERFLOW, is_tank) == 0),
        is_empty=is_tank & (level_m <= read(codes.MIN_LEVEL, is_tank) + LEVEL_TOLERANCE_M),
    )


def _links(network: Network, model: OpenModel) -> Links:
    read = partial(_values, model.project, "getlinkvalue", np.array(model.link_index))
    table = network.links
    from_node, to_node = end_rows(network.nodes, table).T.astype(np.int64, order="C")
    kind = np.where(table["status"] == "cv", "cv", table["type"]).astype(str)
    kind[kind == "pcv"] = "tcv"  # as which it was opened
    state, setting, is_pump = read(codes.STATE), read(codes.SETTING), kind == "pump"
    curve = np.where(kind == "gpv", setting, read(codes.PUMP_CURVE, is_pump))
    # A valve held open or closed has no setting, which the toolkit reports as 0.
    is_set = (setting != 0) | np.isin(state, (codes.ACTIVE, codes.FLOW_UNMET, codes.PRESSURE_UNMET))
    is_set &= (setting > -1e9) & ~np.isin(kind, ("pipe", "cv", "gpv"))
    shuts_itself = (kind == "cv") | (np.isin(kind, ("prv", "psv")) & is_set)
    is_closed = ((state == codes.CLOSED) & ~shuts_itself) | (is_pump & (setting == 0))
    setting[kind == "fcv"] /= LPS_PER_M3S
    return Links(
        kind=kind,
        from_node=from_node,
        to_node=to_node,
        length_m=table["length_m"].to_numpy(float),
        diameter_m=table["diameter_mm"].to_numpy(float) / 1000,
        roughness=table["roughness"].to_numpy(float),
        minor_loss=np.nan_to_num(table["minor_loss"].to_numpy(float)),
        is_closed=is_closed,
        setting=np.where(is_set, setting, np.nan),
        power_kw=read(codes.PUMP_POWER, is_pump),
        curves={
            int(row): curve_points(model.project, int(curve[row])) / (LPS_PER_M3S, 1)
            for row in np.flatnonzero(curve)
        },
        flow_m3s=read(codes.FLOW) / LPS_PER_M3S,
    )


def _values(
    project: Project, function: str, indices: Rows, code: int, only: Flags | slice = slice(None)
) -> Floats:
    """A property of each node or link; 0 for those that are not asked for."""
    values = np.zeros(len(indices))
    values[only] = project.get_floats(function, indices[only].tolist(), code)
    return values


def curve_points(project: Project, curve: int) -> Floats:
    """In the open model's units."""
    points = [
        project.get("getcurvevalue", curve, point, out=(ctypes.c_double, ctypes.c_double))
        for point in range(1, project.get_int("getcurvelen", curve) + 1)
    ]
    return np.array(points)
