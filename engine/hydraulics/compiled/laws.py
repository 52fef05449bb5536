"""Head loss, and its slope, as a function of flow."""

import math

import numpy as np

from ..constants import HAZEN_WILLIAMS_EXPONENT
from . import arrays
from .arrays import Model
from .jit import inlined, kernel
from .lanes import Lanes, greatest, where
from .power import SWAMEE_JAIN_EXPONENT, hazen_williams_power, logarithm, swamee_jain_power

_TRICKLE_M3S = 1e-7  # laws that jump or turn vertical at zero flow are straight below this
_HIGHEST_LIFT_M = 1e4  # a constant-power pump's law is straight above this
_LAMINAR_REYNOLDS = 2000.0
_TURBULENT_REYNOLDS = 4000.0


@inlined
def head_loss(model: Model, element: np.void, flow: float) -> tuple[float, float]:
    """The loss from an element's start to its end, in m, and its derivative by flow."""
    per_flow, slope = pipe_law(model, element, abs(flow))
    loss = per_flow * flow
    if element["law"] == arrays.BREAKER:
        return (loss, slope) if abs(loss) > element["offset"] else (element["offset"], 0.0)
    if element["law"] not in arrays.PIPE_LAWS:
        more_loss, more_slope = _device_loss(model, element, flow)
        loss, slope = loss + more_loss, slope + more_slope
    return element["offset"] + loss, slope


@inlined
def pipe_law(model: Model, element: np.void, size: Lanes) -> tuple[Lanes, Lanes]:
    """Friction and minor loss over the flow, and their slope, at a flow of this size."""
    minor = element["quadratic"] * size
    if element["law"] == arrays.HAZEN_WILLIAMS:
        friction = element["resistance"] * hazen_williams_power(size)
        return minor + friction, 2 * minor + HAZEN_WILLIAMS_EXPONENT * friction
    if element["law"] == arrays.DARCY_WEISBACH:
        friction, slope = _darcy_weisbach(model.links[element["link"]], element["resistance"], size)
        return minor + friction, 2 * minor + slope
    return minor, 2 * minor


@inlined
def _device_loss(model: Model, element: np.void, flow: float) -> tuple[float, float]:
    link, resistance = model.links[element["link"]], element["resistance"]
    if element["law"] == arrays.CONSTANT_POWER:
        tangent_at = max(flow, resistance / _HIGHEST_LIFT_M)
        slope = resistance / tangent_at**2
        return slope * (flow - 2 * tangent_at), slope
    size = max(abs(flow), _TRICKLE_M3S)
    if element["law"] == arrays.CURVE:
        loss, slope = _on_curve(model.curves[link["curve_from"] : link["curve_to"]], size)
    else:
        exponent = power_exponent(model, element)
        loss = resistance * size**exponent
        slope = exponent * loss / size
    return loss * flow / size, slope if size > _TRICKLE_M3S else loss / size


@inlined
def power_exponent(model: Model, element: np.void) -> float:
    """The exponent of an emitter's or a pump's law."""
    is_emitter = element["end"] == len(model.node_of_row)
    return 1 / model.emitter_exponent if is_emitter else model.links[element["link"]]["exponent"]


@kernel
def _on_curve(points: np.ndarray, flow: float) -> tuple[float, float]:
    """Straight lines between the points, the first and last extended."""
    after = 1
    while after < len(points) - 1 and points[after, 0] < flow:
        after += 1
    before = after - 1
    slope = (points[after, 1] - points[before, 1]) / (points[after, 0] - points[before, 0])
    return points[before, 1] + slope * (flow - points[before, 0]), slope


@kernel
def _darcy_weisbach(link: np.void, resistance: float, size: Lanes) -> tuple[Lanes, Lanes]:
    """Each lane may be in another regime, so all three are worked out."""
    reynolds = link["reynolds_per_flow"] * size
    high, high_by_log = _swamee_jain(
        greatest(reynolds, _TURBULENT_REYNOLDS), link["relative_roughness"]
    )
    middle, middle_by_log = _transition(reynolds, high, high_by_log)
    is_turbulent, is_laminar = reynolds >= _TURBULENT_REYNOLDS, reynolds <= _LAMINAR_REYNOLDS
    friction = where(is_turbulent, high, middle)
    by_log_reynolds = where(is_turbulent, high_by_log, middle_by_log)
    laminar = 64 * resistance / link["reynolds_per_flow"]  # Hagen-Poiseuille
    return (
        where(is_laminar, laminar, resistance * size * friction),
        where(is_laminar, laminar, resistance * size * (2 * friction + by_log_reynolds)),
    )


@inlined
def _swamee_jain(reynolds: Lanes, relative_roughness: float) -> tuple[Lanes, Lanes]:
    """The turbulent friction factor, and its derivative by the logarithm of Reynolds' number."""
    viscous = 5.74 * swamee_jain_power(reynolds)
    total = relative_roughness / 3.7 + viscous
    log_total = logarithm(total)
    friction = (math.log(10) / 2) ** 2 / (log_total * log_total)
    return friction, -2 * SWAMEE_JAIN_EXPONENT * friction * viscous / (total * log_total)


@inlined
def _transition(reynolds: Lanes, high: Lanes, high_by_log: Lanes) -> tuple[Lanes, Lanes]:
    """Dunlop's cubic: it meets the laminar and the turbulent factor, and both their slopes."""
    low = 64 / _LAMINAR_REYNOLDS
    low_slope, high_slope = -low, high_by_log / 2
    square = 3 * (high - low) - 2 * low_slope - high_slope
    cube = 2 * (low - high) + low_slope + high_slope
    x = reynolds / _LAMINAR_REYNOLDS - 1
    friction = low + x * (low_slope + x * (square + x * cube))
    return friction, (x + 1) * (low_slope + x * (2 * square + 3 * x * cube))
