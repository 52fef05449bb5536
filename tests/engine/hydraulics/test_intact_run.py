import tracemalloc

import numpy as np
import pytest
from quakemains.engine.damage.states import DamageStates
from quakemains.engine.errors import InputError
from quakemains.engine.hydraulics.compiled.solver import CompiledSolver
from quakemains.engine.hydraulics.demands import read_demands
from quakemains.engine.hydraulics.intact_run import take_snapshot
from quakemains.engine.hydraulics.options import HydraulicOptions
from quakemains.engine.network.session import open_model
from quakemains.tests.engine.network.every_feature import model_text, saved
from quakemains.tests.engine.network.oracle import run_23
from quakemains.tests.engine.small_networks import network_from

DRAINING = """
[JUNCTIONS]\n town 0 10 day
[TANKS]\n tower 40 5 0 6 20 0
[PIPES]\n pipe tower town 100 300 130
[PATTERNS]\n day 1 0.5 2 1.5
[TIMES]\n PATTERN TIMESTEP 2:00
"""


@pytest.mark.parametrize("headloss", ["H-W", "D-W", "C-M"])
@pytest.mark.parametrize("hour", [0, 4, 6, 12, 17, 20])
def test_solving_a_snapshot_gives_the_heads_of_epanets_own_run(tmp_path, headloss, hour):
    text = model_text("GPM", headloss, options="MINIMUM PRESSURE 0\nPRESSURE EXPONENT 0.5")
    network, run = network_from(text), run_23(saved(tmp_path, text))
    snapshot = take_snapshot(network, HydraulicOptions(hour=hour, required_pressure_m=33))
    head_m = CompiledSolver(snapshot).solve(DamageStates.of([[]])).head_m[0]
    expected_m = dict(zip(run.ids, run.heads_m[run.seconds.index(hour * 3600)], strict=True))
    np.testing.assert_allclose(head_m, network.nodes["id"].map(expected_m), atol=0.05)


def test_by_default_the_earthquake_strikes_at_peak_demand_even_in_a_steady_model():
    snapshot = take_snapshot(network_from(DRAINING), HydraulicOptions())
    assert snapshot.hour == 4
    assert snapshot.nodes.demand_m3s[0] == pytest.approx(0.020, rel=1e-4)


def test_the_pattern_start_and_the_demand_multiplier_count():
    text = DRAINING + "PATTERN START 1:00\n[OPTIONS]\nUNITS LPS\nDEMAND MULTIPLIER 1.5"
    snapshot = take_snapshot(network_from(text), HydraulicOptions())
    assert snapshot.hour == 3
    assert snapshot.nodes.demand_m3s[0] == pytest.approx(0.030, rel=1e-4)


def test_a_pattern_for_each_junction_takes_memory_in_proportion_to_their_number():
    count = 1500
    lines = [f"[JUNCTIONS]\nj{n} 0 0.01 p{n}\n[PATTERNS]\np{n} 1 {n}" for n in range(count)]
    lines += ["[PIPES]", *(f"s{n} lake j{n} 100 300 130" for n in range(count))]
    lines += ["[RESERVOIRS]\nlake 50\n[DEMANDS]\nj7 1 p2\nj7 2 p3\nj7 4 p2"]
    with open_model(network_from("\n".join(lines))) as model:
        tracemalloc.start()
        found_m3s = read_demands(model).at(3600)
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    expected_lps = [*(0.01 * np.arange(count)), 0]
    expected_lps[7] = (1 + 4) * 2 + 2 * 3
    np.testing.assert_allclose(1000 * found_m3s, expected_lps, rtol=1e-4)
    assert peak_bytes < 2000 * count  # a number for each node and pattern would take 12,000


def test_a_tank_has_drained_until_an_hour_between_time_steps():
    snapshot = take_snapshot(network_from(DRAINING), HydraulicOptions(hour=2.5))
    drawn_m3 = 0.010 * 7200 + 0.005 * 1800
    assert snapshot.nodes.head_m[1] == pytest.approx(45 - drawn_m3 / (np.pi * 100), abs=1e-4)


@pytest.mark.parametrize(
    ("options", "named"),
    [({"hour": -1}, "hour"), ({"hour": np.nan}, "hour"), ({"required_pressure_m": 0}, "pressure")],
)
def test_impossible_options_are_refused(options, named):
    with pytest.raises(InputError, match=named):
        HydraulicOptions(**options)
