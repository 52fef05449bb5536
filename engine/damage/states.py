"""A batch of damage states, stored flat so that compiled code can read it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Flags, Floats, Rows


class Repair(NamedTuple):
    """One leak or break."""

    link: int  # row of the links table
    position: float  # share of the length, from the `from_node` end
    area_m2: float  # of the opening; a break has two, each of the full bore
    is_break: bool


class Repairs(NamedTuple):
    """Many, in any order, each with the state that it belongs to."""

    state: Rows
    link: Rows
    position: Floats
    area_m2: Floats
    is_break: Flags

    def in_each_of(self, state_count: int) -> "Repairs":
        """The repairs of one state, repeated in many."""
        state = np.repeat(np.arange(state_count), len(self.state))
        return Repairs._make((state, *(np.tile(column, state_count) for column in self[1:])))


class Draws(NamedTuple):
    """Water taken at junctions besides their demand, as (states, draws). A flow of 0 takes none.

    A draw gets all its flow at its pressure, and less below it, as customers do. One of infinite
    flow takes all that leaves the junction that pressure.
    """

    node: Rows
    flow_m3s: Floats
    pressure_m: Floats

    @classmethod
    def of(cls, node: ArrayLike, flow_m3s: ArrayLike, pressure_m: ArrayLike) -> "Draws":
        """The three broadcast."""
        nodes, flows, pressures = np.broadcast_arrays(node, flow_m3s, pressure_m)
        return cls(nodes.astype(np.int64), flows.astype(float), pressures.astype(float))


_NONE = Repairs._make(np.zeros(0, kind) for kind in (np.int64, np.int64, float, float, bool))


@dataclass(frozen=True)
class DamageStates:
    """State `s` holds repairs `start[s]` up to `start[s + 1]`.

    Within a state, the repairs of one link are adjacent and in order of position. `facility`
    lists the links that can be shut, such as pumps, by their rows, and tanks by theirs plus the
    number of links. `is_out` says, as (states, facilities), which are out of service.
    """

    start: Rows
    link: Rows
    position: Floats
    area_m2: Floats
    is_break: Flags
    facility: Rows
    is_out: Flags
    draws: Draws

    @classmethod
    def of(cls, states: Iterable[Sequence[Repair]]) -> "DamageStates":
        """Build a batch from a list of repairs for each state."""
        states = list(states)
        rows = [(number, *repair) for number, state in enumerate(states) for repair in state]
        columns = (np.array([row[k] for row in rows], _NONE[k].dtype) for k in range(len(_NONE)))
        return cls.gathered(len(states), [Repairs._make(columns)])

    @classmethod
    def gathered(cls, state_count: int, parts: Sequence[Repairs]) -> "DamageStates":
        """Sort repairs into their states, in which no facility is out."""
        state, link, position, area_m2, is_break = map(
            np.concatenate, zip(_NONE, *parts, strict=True)
        )
        order = np.lexsort((position, link, state))
        return cls(
            np.searchsorted(state[order], np.arange(state_count + 1)),
            link[order],
            position[order],
            area_m2[order],
            is_break[order],
            facility=np.zeros(0, np.int64),
            is_out=np.zeros((state_count, 0), np.bool_),
            draws=Draws.of(np.zeros((state_count, 0)), 0, 0),
        )

    @classmethod
    def joined(cls, batches: Sequence["DamageStates"]) -> "DamageStates":
        """One batch after another. All list the same facilities."""
        counts = np.concatenate([np.diff(batch.start) for batch in batches])
        columns = {
            name: np.concatenate([getattr(batch, name) for batch in batches])
            for name in ("link", "position", "area_m2", "is_break", "is_out")
        }
        width = max(batch.draws.node.shape[1] for batch in batches)
        draws = Draws._make(
            np.concatenate([np.pad(each, ((0, 0), (0, width - each.shape[1]))) for each in column])
            for column in zip(*(batch.draws for batch in batches), strict=True)
        )
        start = np.concatenate(([0], np.cumsum(counts)))
        return replace(batches[0], start=start, draws=draws, **columns)

    def __len__(self) -> int:
        return len(self.start) - 1

    @property
    def state(self) -> Rows:
        """The state that each repair belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    def take(self, states: ArrayLike) -> "DamageStates":
        """The given states, in the given order; one may be taken more than once."""
        chosen = np.asarray(states, dtype=np.int64)
        start, rows = rows_of(self.start, chosen)
        draws = Draws._make(column[chosen] for column in self.draws)
        return replace(self._select(start, rows), is_out=self.is_out[chosen], draws=draws)

    def keep(self, repairs: Flags) -> "DamageStates":
        """The same states with only the marked repairs."""
        kept_before = np.concatenate(([0], np.cumsum(repairs, dtype=np.int64)))
        return self._select(kept_before[self.start], np.flatnonzero(repairs))

    def without_draws(self) -> "DamageStates":
        """The damage alone."""
        return replace(self, draws=Draws._make(column[:, :0] for column in self.draws))

    def _select(self, start: Rows, rows: Rows) -> "DamageStates":
        repairs = self.link[rows], self.position[rows], self.area_m2[rows], self.is_break[rows]
        return DamageStates(start, *repairs, self.facility, self.is_out, self.draws)


def rows_of(start: Rows, chosen: Rows) -> tuple[Rows, Rows]:
    """In a flat store, the new starts of the chosen groups and the rows that they hold."""
    counts = start[chosen + 1] - start[chosen]
    new_start = np.concatenate(([0], np.cumsum(counts)))
    shift: Rows = start[chosen] - new_start[:-1]
    return new_start, np.repeat(shift, counts) + np.arange(new_start[-1])
