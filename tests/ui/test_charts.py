from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from quakemains.engine.analysis.monte_carlo import Estimate
from quakemains.engine.analysis.serviceability import one_in_ten
from quakemains.ui import service_charts as charts

SSI = np.random.default_rng(1).beta(5, 1, 500)


@pytest.mark.parametrize("runs", [1, 2, 37, 500])
def test_the_band_is_the_engines_own_interval(runs):
    mean, ci95 = charts.running_estimate(SSI)
    expected = Estimate.of(SSI[:runs])
    assert (mean[runs - 1], ci95[runs - 1]) == pytest.approx((expected.mean, expected.ci95))


def test_a_tenth_of_the_runs_are_at_or_below_one_in_ten():
    assert (one_in_ten(SSI) >= SSI).sum() == 50


def test_threads_draw_the_same_chart_and_leave_matplotlib_as_it_was():
    before = dict.copy(matplotlib.rcParams)
    with ThreadPoolExecutor(2) as pool:
        drawn = set(pool.map(charts.convergence, [SSI] * 4))
    assert drawn == {charts.convergence(SSI)}
    assert dict.copy(matplotlib.rcParams) == before
