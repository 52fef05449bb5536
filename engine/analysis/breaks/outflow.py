"""The water that leaves both halves of a broken pipe. A solver gives only the first half's."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ...array_types import Floats, Rows
from ...damage.failure.outages import middle_breaks
from ...damage.states import DamageStates, rows_of
from ...hydraulics.choice import make_solver
from ...hydraulics.options import HydraulicOptions, SolverKind
from ...hydraulics.snapshot import Links, Nodes, Snapshot
from ...hydraulics.solver import Solutions


def breaks_of(snapshot: Snapshot, pipes: Rows) -> DamageStates:
    """A state for each pipe, in which it alone is broken, at mid-length."""
    repairs = middle_breaks(np.arange(len(pipes)), pipes, snapshot.links.diameter_m)
    return DamageStates.gathered(len(pipes), [repairs])


class Outflow:
    """The second half takes what is left over at the pipe's end junction."""

    def __init__(self, snapshot: Snapshot, solver: SolverKind) -> None:
        links, self._snapshot = snapshot.links, snapshot
        ends = np.concatenate((links.from_node, links.to_node))
        order = np.argsort(ends, kind="stable")
        self._start = np.searchsorted(ends[order], np.arange(len(snapshot.nodes.head_m) + 1))
        self._link = order % len(links.kind)
        self._inwards = np.where(order < len(links.kind), -1.0, 1.0)
        self._from_store_m3s = _from_stores_m3s(snapshot, solver)

    def m3s(self, pipes: Rows, solutions: Solutions) -> Floats:
        """For the solutions of `breaks_of` these pipes."""
        snapshot, states = self._snapshot, np.arange(len(pipes))
        nodes, end = snapshot.nodes, snapshot.links.to_node[pipes]
        start, places = rows_of(self._start, end)
        state, link = np.repeat(states, np.diff(start)), self._link[places]
        arriving = solutions.flow_m3s[state, link] * self._inwards[places] * (link != pipes[state])

        pressure_m, demand = (
            solutions.head_m[states, end] - nodes.elevation_m[end],
            nodes.demand_m3s,
        )
        used = demand[end] * np.where(demand[end] > 0, snapshot.delivered_share(pressure_m), 1.0)
        used += nodes.emitter[end] * np.fmax(pressure_m, 0.0) ** snapshot.emitter_exponent
        left_over = np.maximum(np.bincount(state, arriving, len(pipes)) - used, 0.0)
        second = np.where(nodes.is_junction[end], left_over, self._from_store_m3s[pipes])
        first = np.maximum(solutions.flow_m3s[states, pipes], 0.0)
        return np.where(snapshot.links.is_closed[pipes], 0.0, first + second)

    def from_stores_m3s(self, pipes: Rows, solutions: Solutions, stores: Rows) -> Floats:
        """The net flow out of these tanks or reservoirs, as (breaks, stores)."""
        drawn, to_node = np.zeros((len(pipes), len(stores))), self._snapshot.links.to_node
        for column, store in enumerate(stores):
            for place in range(self._start[store], self._start[store + 1]):
                link = self._link[place]
                leaving = -self._inwards[place] * solutions.flow_m3s[:, link]
                is_second_half = (pipes == link) & (to_node[link] == store)
                drawn[:, column] += np.where(is_second_half, self._from_store_m3s[link], leaving)
        return drawn


def _from_stores_m3s(snapshot: Snapshot, solver: SolverKind) -> Floats:
    """A tank or reservoir has no balance to strike, but its head is fixed. So each pipe that ends
    at one is solved apart from the network, turned round so that this half comes first.
    """
    nodes, links = snapshot.nodes, snapshot.links
    flow_m3s = np.zeros(len(links.kind))
    is_store = ~nodes.is_junction & ~nodes.is_empty
    is_open_pipe = np.isin(links.kind, ("pipe", "cv")) & ~links.is_closed
    pipes = np.flatnonzero(is_open_pipe & is_store[links.to_node])
    if len(pipes) == 0:
        return flow_m3s
    own = np.arange(len(pipes))
    twice = Nodes(**_rows(nodes, np.tile(links.to_node[pipes], 2)))
    is_far = np.repeat([False, True], len(pipes))
    break_elevation_m = np.tile(np.mean(snapshot.pipe_end_elevations_m, axis=0)[pipes], 2)
    apart = replace(
        snapshot,
        nodes=replace(
            twice,
            is_junction=is_far,
            is_full=twice.is_full & ~is_far,
            elevation_m=np.where(is_far, break_elevation_m, twice.elevation_m),
        ),
        links=replace(
            Links(**_rows(links, pipes), curves={}),
            kind=np.full(len(pipes), "pipe"),
            from_node=own,
            to_node=own + len(pipes),
            flow_m3s=np.zeros(len(pipes)),
        ),
    )
    solved = make_solver(apart, HydraulicOptions(solver=solver))[0].solve(breaks_of(apart, own))
    flow_m3s[pipes] = np.where(solved.is_solved, np.maximum(solved.flow_m3s[own, own], 0), np.nan)
    return flow_m3s


def _rows(table: Nodes | Links, rows: Rows) -> dict[str, Any]:
    names = (field.name for field in fields(table) if field.name != "curves")
    return {name: getattr(table, name)[rows] for name in names}
