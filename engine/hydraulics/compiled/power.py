"""The powers and the logarithm in the laws of friction. C's own are slow, and have no lanes.

A double is m * 2 ** e, with m from 1 to 2. What the function makes of 2 ** e is looked up, and what
it makes of m comes from a polynomial in 2m - 3. Arguments must not be negative.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebinterpolate

from ...array_types import Floats
from ..constants import HAZEN_WILLIAMS_EXPONENT
from .jit import inlined
from .lanes import EXPONENT_BIAS, Lanes, by_exponent, mantissa, multiply_add

SWAMEE_JAIN_EXPONENT = -0.9

_EXPONENTS = np.arange(2048) - EXPONENT_BIAS


def _fitted(function: Callable[[Floats], Floats]) -> tuple[float, ...]:
    return tuple(cheb2poly(chebinterpolate(lambda x: function((x + 3) / 2), 8)).tolist())


@inlined
def _of_mantissa(c: tuple[float, ...], size: Lanes) -> Lanes:
    """The terms are paired, as Estrin does, so that few wait for each other."""
    x = multiply_add(mantissa(size), 2.0, -3.0)
    x2 = x * x
    x4 = x2 * x2
    low = multiply_add(x2, multiply_add(x, c[3], c[2]), multiply_add(x, c[1], c[0]))
    high = multiply_add(x2, multiply_add(x, c[7], c[6]), multiply_add(x, c[5], c[4]))
    return multiply_add(x4, multiply_add(x4, c[8], high), low)


def _power(exponent: float) -> Callable[[Lanes], Lanes]:
    table, terms = np.exp2(exponent * _EXPONENTS), _fitted(lambda m: m**exponent)
    return inlined(lambda size: by_exponent(table, size) * _of_mantissa(terms, size))


hazen_williams_power = _power(HAZEN_WILLIAMS_EXPONENT - 1)  # to two parts in a billion
swamee_jain_power = _power(SWAMEE_JAIN_EXPONENT)  # to three parts in ten million

_LOG_TABLE, _LOG_TERMS = np.log(2) * _EXPONENTS, _fitted(np.log)


@inlined
def logarithm(size: Lanes) -> Lanes:
    """The natural one, to 1e-7."""
    return by_exponent(_LOG_TABLE, size) + _of_mantissa(_LOG_TERMS, size)
