import numba
import numpy as np
import pytest
from quakemains.engine.hydraulics.compiled import power
from quakemains.engine.hydraulics.compiled.lanes import LANES, rows_of


@pytest.mark.parametrize(
    ("ours", "real", "tolerance"),
    [
        (power.hazen_williams_power, lambda x: x**0.852, {"rtol": 2e-9}),
        (power.swamee_jain_power, lambda x: x**-0.9, {"rtol": 3e-7}),
        (power.logarithm, np.log, {"rtol": 0, "atol": 1e-7}),
    ],
)
def test_it_is_the_real_function_and_the_same_in_lanes_as_alone(ours, real, tolerance):
    @numba.njit
    def apply(in_lanes, alone):
        rows = rows_of(in_lanes)
        for row in range(len(in_lanes)):
            rows[row] = ours(rows[row])
        for index in range(len(alone)):
            alone[index] = ours(alone[index])

    sizes = np.exp(np.random.default_rng(1).uniform(-40, 20, (1000, LANES)))
    apply(in_lanes := sizes.copy(), alone := sizes.flatten())
    np.testing.assert_allclose(in_lanes, real(sizes), **tolerance)
    np.testing.assert_array_equal(alone, in_lanes.ravel())


def test_still_water_has_no_friction():
    assert numba.njit(lambda size: power.hazen_williams_power(size))(0.0) < 1e-200
