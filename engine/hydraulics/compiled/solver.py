"""The compiled solver, behind the common interface."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from ...array_types import Flags, Floats
from ...damage.states import DamageStates
from ..snapshot import Snapshot
from ..solver import Solutions
from .arrays import ELEMENT, FIXED_HEAD, Model
from .batch import Batch, solve_batch
from .blame import Stakes
from .bundle import Bundle, new_bundle
from .coefficients import link_laws
from .damage import Repairs
from .lanes import LANES
from .model import build_model
from .plain import plain_elements
from .reading import Results

_LINKS_PER_BATCH = 1_000_000  # enough that few lanes stand idle while the last states converge
_NOTHING = np.zeros(0)
_NO_STAKES = Stakes(_NOTHING, _NOTHING, 0.0, 0.0, 0.0, _NOTHING, _NOTHING)


class CompiledSolver:
    """Orders the network once, and starts every state from the intact solution."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._model = build_model(snapshot)
        self._plain = plain_elements(self._model)
        self._idle: list[tuple[int, Bundle]] = []  # each with the damage points it has room for
        rounds = _LINKS_PER_BATCH // len(snapshot.links.kind) // LANES
        self.batch_size = int(np.clip(rounds * LANES, LANES, 500))

    def __getstate__(self) -> dict[str, Any]:
        """A copy makes bundles of its own."""
        return vars(self) | {"_idle": []}

    def with_sizes_of(self, snapshot: Snapshot) -> "CompiledSolver":
        """A solver for a snapshot that differs only in its diameters and roughnesses."""
        other, model = copy.copy(self), self._model
        model = model._replace(elements=model.elements.copy(), links=model.links.copy())
        elements, records, _ = link_laws(snapshot)
        for name in ("resistance", "quadratic"):
            model.elements[name][: len(elements)] = elements[name]
        for name in ("reynolds_per_flow", "relative_roughness", "typical_flow"):
            model.links[name] = records[name]
        other._model, other._plain = model, plain_elements(model)
        vars(other).pop("_intact", None)
        return other

    def solve(self, states: DamageStates, removed: Flags | None = None) -> Solutions:
        """See `Solver`."""
        with self._room_for(states) as (model, bundle):
            return self._solve(model, bundle, states, removed)

    def blame(
        self, states: DamageStates, served: Floats, delivered: Floats, fires: float
    ) -> tuple[Solutions, Floats]:
        """Also each damaged pipe's part in its state's loss, at the pipe's first repair.

        The last three say what there is to lose, as in `Stakes` but by row.
        """
        by_node = np.zeros((2, len(self._model.head)))
        by_node[:, self._model.node_of_row] = served, delivered
        stakes = self._intact._replace(served=by_node[0], delivered=by_node[1], fires=float(fires))
        blame = np.zeros(len(states.link))
        with self._room_for(states) as (model, bundle):
            return self._solve(model, bundle, states, None, stakes, blame), blame

    @cached_property
    def _intact(self) -> Stakes:
        dry_head = float(self._snapshot.nodes.elevation_m.min()) - 1
        states = DamageStates.of([[]])
        with self._room_for(states) as (model, bundle):
            self._solve(model, bundle, states, None, _NO_STAKES)
            spare, nodes = bundle.spare, slice(len(model.head))
            has_head = spare.is_wet[nodes, 0] | (model.held == FIXED_HEAD)
            head = np.where(has_head, spare.head[nodes, 0], dry_head)
            flow = spare.elements[0, : len(model.elements)]["flow"].copy()
        required_m = float(self._snapshot.required_pressure_m)
        return Stakes(_NOTHING, _NOTHING, 0.0, required_m, dry_head, head, flow)

    @contextmanager
    def _room_for(self, states: DamageStates) -> Iterator[tuple[Model, Bundle]]:
        """The model with an element for each draw, and a bundle that no other thread is using."""
        model, draw_count = self._model, states.draws.node.shape[1]
        if draw_count:
            spare = np.zeros(draw_count, ELEMENT)
            model = model._replace(elements=np.concatenate((model.elements, spare)))
        point_count = 2 * int(np.diff(states.start).max(initial=0)) + draw_count
        try:
            room, bundle = self._idle.pop()
        except IndexError:
            room = -1
        if room < point_count:
            room = 2 * point_count  # so that the next batch most likely fits too
            bundle = new_bundle(self._model, self._plain, room)
        yield model, bundle
        self._idle.append((room, bundle))

    def _solve(
        self,
        model: Model,
        bundle: Bundle,
        states: DamageStates,
        removed: Flags | None,
        stakes: Stakes | None = None,
        blame: Floats = _NOTHING,
    ) -> Solutions:
        """With stakes, each solution passes through the bundle's spare work."""
        solutions = Solutions.blank(self._snapshot, len(states), states.draws.node.shape[1])
        batch = Batch(
            Repairs.of(states),
            np.zeros((0, 0), np.bool_) if removed is None else np.ascontiguousarray(removed),
            Results(**vars(solutions)),
            stakes or _NO_STAKES,
            blame,
            needs_spare=stakes is not None,
        )
        solve_batch(model, self._plain, bundle, batch)
        return solutions
