"""Failed pipes as damage states that a solver can take."""

from dataclasses import replace

import numpy as np

from ...array_types import Flags, Floats, Rows
from ..states import DamageStates, Repairs


def shut_off(failed: Flags) -> DamageStates:
    """Each failed pipe is valved off at both ends. `failed` is (states, links)."""
    links = np.flatnonzero(failed.any(axis=0))
    return replace(DamageStates.gathered(len(failed), []), facility=links, is_out=failed[:, links])


def broken(failed: Flags, diameter_m: Floats) -> DamageStates:
    """Each is broken in the middle, and still runs."""
    state, link = np.nonzero(failed)
    return DamageStates.gathered(len(failed), [middle_breaks(state, link, diameter_m)])


def middle_breaks(state: Rows, link: Rows, diameter_m: Floats) -> Repairs:
    """A break at mid-length of each of these links. `diameter_m` is of all the network's."""
    bore_m2 = np.pi / 4 * diameter_m[link] ** 2
    return Repairs(state, link, np.full(len(link), 0.5), bore_m2, np.ones(len(link), bool))
