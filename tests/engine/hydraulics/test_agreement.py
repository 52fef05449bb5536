"""The compiled solver against EPANET, on the same damage states."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from quakemains.benchmarks.agreement import CASES, compare, count_unsolved
from quakemains.benchmarks.networks import SAMPLE_TOWN, shaken_network
from quakemains.engine.analysis.monte_carlo import Sampling
from quakemains.engine.analysis.study import Study
from quakemains.engine.damage.states import DamageStates, Draws
from quakemains.engine.hydraulics.compiled import arrays, damage
from quakemains.engine.hydraulics.compiled.connectivity import shut_off_dry_parts
from quakemains.engine.hydraulics.compiled.line_search import solve_by_line_search
from quakemains.engine.hydraulics.compiled.model import build_model
from quakemains.engine.hydraulics.compiled.solver import CompiledSolver
from quakemains.engine.hydraulics.epanet.solver import EpanetSolver
from quakemains.engine.hydraulics.options import HydraulicOptions
from quakemains.engine.progress import QUIET
from quakemains.tests.engine.network.every_feature import model_text
from quakemains.tests.engine.small_networks import grid_text, network_from, shaken


def study_of(network, **options):
    return Study(network, HydraulicOptions(**options), Sampling(), None, QUIET)


def with_things_out(study, states, random):
    """Any link may be shut, and any source."""
    links, is_junction = len(study.network.links), study.snapshot.nodes.is_junction
    facility = np.append(np.arange(links), links + np.flatnonzero(~is_junction))
    is_out = random.random((len(states), len(facility))) < 0.05
    return replace(states, facility=facility, is_out=is_out)


def assert_solvers_agree(study, runs):
    found = compare(study, runs)
    assert found.ssi[0] == pytest.approx(found.ssi[1], abs=0.002)
    assert found.worst_pressure_m < 0.05
    assert found.epanet_fails <= 0.1
    assert count_unsolved(study, 300) == 0
    return found


@pytest.mark.parametrize("headloss", ["H-W", "D-W", "C-M"])
@pytest.mark.parametrize("hour", [0, 6, 17.5])
def test_on_every_kind_of_element(headloss, hour):
    network = shaken(network_from(model_text(headloss=headloss)), 150.0)
    assert assert_solvers_agree(study_of(network, hour=hour), 60).statuses_differ <= 0.1


@pytest.mark.parametrize("seed", range(8))
def test_on_grids_crowded_with_valves_and_pumps(seed):
    study = study_of(shaken(network_from(grid_text(seed, devices=12)), 100.0))
    assert assert_solvers_agree(study, 40).statuses_differ <= 0.5


@pytest.mark.parametrize("name", CASES)
def test_on_whole_towns(name, request):
    if name != SAMPLE_TOWN:
        request.getfixturevalue("shared")
    assert_solvers_agree(study_of(shaken_network(name, 50.0)), 25)


def test_a_state_is_solved_the_same_whatever_came_before_it():
    study = study_of(shaken(network_from(grid_text(1, devices=12)), 100.0))
    states = study.sampler.sample(np.arange(50))
    forwards = study.solver.solve(states).head_m
    backwards = study.solver.solve(states.take(np.arange(50)[::-1])).head_m
    np.testing.assert_array_equal(forwards, backwards[::-1])


@pytest.mark.parametrize("seed", range(4))
def test_a_lane_keeps_nothing_of_the_draws_and_removals_before(seed):
    study = study_of(shaken(network_from(grid_text(seed, devices=12)), 150.0))
    used, random = CompiledSolver(study.snapshot), np.random.default_rng(seed)
    junctions = np.flatnonzero(study.snapshot.nodes.is_junction)
    for turn, draw_count in enumerate((3, 0, 1, 9, 0)):
        states = study.sampler.sample(20 * turn + np.arange(20))
        states = replace(
            states, draws=Draws.of(random.choice(junctions, (20, draw_count)), 0.01, 14)
        )
        states = with_things_out(study, states, random) if turn < 3 else states
        removed = random.random((20, len(study.weight))) < 0.05 if turn % 2 else None
        fresh = CompiledSolver(study.snapshot).solve(states, removed)
        np.testing.assert_equal(vars(used.solve(states, removed)), vars(fresh))


@pytest.mark.parametrize("seed", range(4))
def test_a_lane_finds_the_dry_nodes_that_a_full_search_does(seed):
    network = shaken(network_from(grid_text(seed, devices=12)), 100.0)
    study = study_of(replace(network, links=network.links.assign(repairs_per_km=4.0)))
    solver, states = CompiledSolver(study.snapshot), study.sampler.sample(np.arange(200))
    states = with_things_out(study, states, np.random.default_rng(seed))
    in_lanes = solver.solve(states)
    alone, _ = solver.blame(states, study.weight, study.weight, 0.0)
    assert np.isnan(alone.head_m).any(axis=1).mean() > 0.2
    np.testing.assert_equal(vars(in_lanes), vars(alone))


@pytest.mark.parametrize("seed", range(4))
def test_with_links_and_sources_shut(seed):
    study = study_of(shaken(network_from(grid_text(seed, devices=0)), 100.0))
    states = with_things_out(study, DamageStates.of([[]] * 30), np.random.default_rng(seed))
    ours, theirs = (kind(study.snapshot).solve(states) for kind in (CompiledSolver, EpanetSolver))
    np.testing.assert_allclose(ours.head_m, theirs.head_m, atol=0.05)


def test_the_line_search_alone_finds_epanets_heads():
    @numba.njit
    def solve(model, work, repairs, state):
        node_count = damage.apply_damage(model, work, repairs, state)
        shut_off_dry_parts(model, work, node_count)
        return solve_by_line_search(model, work, node_count)

    for seed in range(4):
        study = study_of(shaken(network_from(grid_text(seed, devices=12)), 100.0))
        states, model = study.sampler.sample(np.arange(25)), build_model(study.snapshot)
        work, repairs = arrays.new_work(model, 100), damage.Repairs(**vars(states))
        for state, head_m in enumerate(EpanetSolver(study.snapshot).solve(states).head_m):
            assert solve(model, work, repairs, state)
            # Only the heads of nodes that draw water are sure to be unique.
            draws = (study.required_m3s > 0) & (head_m > study.snapshot.nodes.elevation_m + 0.1)
            np.testing.assert_allclose(
                work.head[model.node_of_row][draws], head_m[draws], atol=0.05
            )
