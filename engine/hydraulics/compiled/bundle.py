"""The arrays for several states that are solved side by side, each in a lane."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...array_types import Flags, Floats
from .arrays import Indices, Model, Work, new_work
from .jit import inlined
from .lanes import LANES, Lanes, rows_of
from .plain import Plain

_CACHE_LINE = 64  # bytes
_BY_LANE = ("head", "is_wet", "entries", "drain", "surplus", "pivot", "rise")

LANE = np.dtype(
    [
        ("state", np.int64),  # -1 while it has none
        ("step", np.int64),
        ("node_count", np.int64),
        ("odd_count", np.int64),
        ("is_balanced", np.bool_),
    ],
    align=True,
)


class Tangents(NamedTuple):
    """The flows of plain elements, and their linearised laws as in `Work`."""

    flow: Floats
    base: Floats
    gain: Floats


class Bundle(NamedTuple):
    """Arrays of numbers and flags are (n, LANES)."""

    lanes: NDArray[np.void]
    odd: Indices  # (LANES, n)
    share: Floats  # of the last step that is taken; 0 sends a lane back to the first guess
    is_whole: Flags  # by plain pipe
    pipes: Tangents
    demands: Tangents
    works: Work  # with the lane last in the fields of `_BY_LANE`, and first in the rest
    spare: Work  # the same with one lane, for a state that goes on alone


class System(NamedTuple):
    """The fields of `Work` that hold the equations, for all lanes."""

    head: Lanes
    is_wet: Lanes
    entries: Lanes
    drain: Lanes
    surplus: Lanes
    pivot: Lanes
    rise: Lanes


def new_bundle(model: Model, plain: Plain, point_count: int) -> Bundle:
    """Room for any states with up to `point_count` damage points. It serves batch after batch."""
    one = new_work(model, point_count)
    fields = one._asdict().items()
    works = Work._make(
        _aligned(len(each), each.dtype)
        if name in _BY_LANE
        else np.zeros((LANES, len(each)), each.dtype)
        for name, each in fields
    )
    works.elements[:, : len(model.links)] = model.elements[: len(model.links)]
    works.head[: len(model.head)] = model.head[:, None]
    lanes = np.zeros(LANES, LANE)
    lanes["state"] = -1
    return Bundle(
        lanes,
        odd=np.zeros((LANES, len(one.elements)), np.uint32),
        share=_aligned(1),
        is_whole=np.ones((len(plain.pipes), LANES), np.bool_),
        pipes=Tangents._make(_aligned(len(plain.pipes)) for _ in Tangents._fields),
        demands=Tangents._make(_aligned(len(plain.demands)) for _ in Tangents._fields),
        works=works,
        spare=Work._make(e[:, None] if name in _BY_LANE else e[None] for name, e in fields),
    )


def _aligned(count: int, kind: np.dtype = np.dtype(float)) -> NDArray:
    """So that no row straddles two cache lines."""
    room = np.zeros(count * LANES + _CACHE_LINE, kind)
    first = -room.ctypes.data % _CACHE_LINE // room.itemsize
    return room[first : first + count * LANES].reshape(count, LANES)


@inlined
def system_of(bundle: Bundle) -> System:
    """A node's pivot waits in the place of its rise, since the two are never needed together."""
    works = bundle.works
    head, is_wet, rise = rows_of(works.head), rows_of(works.is_wet), rows_of(works.rise)
    entries, drain, surplus = rows_of(works.entries), rows_of(works.drain), rows_of(works.surplus)
    return System(head, is_wet, entries, drain, surplus, rise, rise)


@inlined
def work_in(works: Work, lane: int) -> Work:
    """One lane's view, for the kernels that work on a single state."""
    return Work(
        works.elements[lane],
        works.head[:, lane],
        works.is_wet[:, lane],
        works.is_removed[lane],
        works.queue[lane],
        works.first_point[lane],
        works.base[lane],
        works.start_gain[lane],
        works.end_gain[lane],
        works.entries[:, lane],
        works.drain[:, lane],
        works.surplus[:, lane],
        works.pivot[:, lane],
        works.chain_gain[lane],
        works.rise[:, lane],
    )
