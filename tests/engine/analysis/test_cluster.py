"""Studies on real worker processes give the very numbers that they give here."""

import asyncio
import dataclasses
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import dask
import distributed
import numpy as np
import pandas as pd
import pytest
from quakemains.engine import api
from quakemains.engine.analysis.cluster import client, connection, versions, worker
from quakemains.engine.analysis.monte_carlo import in_batches
from quakemains.engine.progress import QUIET
from quakemains.tests.engine.clusters import LoopbackCluster, until
from quakemains.tests.engine.small_networks import grid_text, network_from, shaken


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def cluster(running):
    running.add_workers(2 - len(running.workers))
    return running


@pytest.fixture(scope="module")
def network():
    network = shaken(network_from(grid_text(1, side=4, devices=1)), 60.0)
    fires = 0.1 * (network.nodes["type"] == "junction")
    return dataclasses.replace(network, nodes=network.nodes.assign(fires_expected=fires))


def assert_identical(ours, theirs):
    if dataclasses.is_dataclass(ours):
        ours, theirs = vars(ours), vars(theirs)
    if isinstance(ours, dict):
        assert list(ours) == list(theirs)
        for name in ours:
            assert_identical(ours[name], theirs[name])
    elif isinstance(ours, pd.DataFrame):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
    else:
        np.testing.assert_equal(ours, theirs)


def kept(cluster):
    name = worker.__name__
    return sum(cluster.client.run(lambda: len(sys.modules[name]._kept)).values())


def executed(cluster):
    return cluster.client.run(lambda dask_worker: dask_worker.state.executed_count)


def at(share, action):
    """Progress that does something once, part of the way through."""
    waiting = [action]
    return api.Progress(lambda done: done >= share and waiting and waiting.pop()())


def squares(address, progress=QUIET, count=400):
    workers = api.Sampling(scheduler=address).workers
    return np.concatenate(list(in_batches(np.square, count, 3, workers, progress))).tolist()


def planning(**options):
    return lambda network, sampling: api.rehabilitation(
        network, sampling=sampling, scoring_runs=800, options=api.PlanOptions(**options)
    )


EPANET = api.HydraulicOptions(solver=api.SolverKind.EPANET, remove_negative_pressure=True)
STUDIES = {
    "serviceability": (2100, lambda n, s: api.serviceability(n, sampling=s)),
    "to a precision": (50_000, lambda n, s: api.serviceability(n, sampling=s, target_ci95=0.02)),
    "epanet": (30, lambda n, s: api.serviceability(n, EPANET, s)),
    "topology": (100, api.topology),
    "fires": (20, lambda n, s: api.fire_serviceability(n, sampling=s)),
    "exchanges": (600, planning(screening=False)),
    "screening": (2600, planning(screening=True, objective="fire")),
}


@pytest.mark.parametrize("name", STUDIES)
def test_the_numbers_are_the_local_ones(cluster, network, name):
    runs, study = STUDIES[name]
    here, before = study(network, api.Sampling(runs)), executed(cluster)
    assert_identical(study(network, api.Sampling(runs, scheduler=cluster.address)), here)
    assert executed(cluster) != before


def test_a_plan_sends_its_study_to_each_worker_once(cluster, network, monkeypatch):
    sent, everywhere = [], connection.Connection._everywhere

    def spy(self, workers, name, *arguments):
        sent.extend(arguments[1] for _ in workers if name == "keep")
        return everywhere(self, workers, name, *arguments)

    monkeypatch.setattr(connection.Connection, "_everywhere", spy)
    planning(screening=False)(network, api.Sampling(6000, scheduler=cluster.address))
    assert len(sent) > 10
    assert sum(b"DamageSampler" in packed for packed in sent) == 2
    until(lambda: kept(cluster) == 0)


def test_cancelling_leaves_nothing_on_the_cluster(cluster, network):
    done = []
    progress = api.Progress(done.append, is_cancelled=lambda: len(done) > 5)
    sampling = api.Sampling(10_000_000, scheduler=cluster.address)
    with pytest.raises(api.CancelledError) as caught:
        api.serviceability(network, sampling=sampling, progress=progress)
    until(lambda: kept(cluster) == 0)  # though the traceback still holds the study
    until(
        lambda: (
            not cluster.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        )
    )
    assert caught.traceback and max(done) < 0.1


def test_an_error_in_a_worker_arrives_as_itself(cluster):
    def work(_):
        raise api.InputError("Pipe 'a' is odd.")

    with pytest.raises(api.InputError, match="Pipe 'a' is odd"):
        list(in_batches(work, 1, 1, api.Sampling(scheduler=cluster.address).workers, QUIET))


def test_a_worker_killed_midway_changes_nothing(cluster, network):
    victim = cluster.workers[0]

    def kill():
        assert executed(cluster)[victim.address] > before
        cluster.kill(victim)

    before = executed(cluster)[victim.address]
    sampling = api.Sampling(15_000, scheduler=cluster.address)
    there = api.serviceability(network, sampling=sampling, progress=at(0.2, kill))
    assert len(cluster.workers) == 1
    assert_identical(there, api.serviceability(network, sampling=api.Sampling(15_000)))


def test_a_worker_that_joins_midway_can_finish_alone(running):
    def replace_all():
        for each in list(running.workers):
            running.kill(each)
        running.add_workers()

    running.add_workers(1 - len(running.workers))
    assert squares(running.address, at(0.01, replace_all)) == [n * n for n in range(400)]


def test_a_slow_line_loses_no_result(cluster, monkeypatch):
    async def slow(self, *arguments):
        await asyncio.sleep(0.1)
        return await gather(self, *arguments)

    gather = distributed.Client._gather_remote
    monkeypatch.setattr(distributed.Client, "_gather_remote", slow)
    monkeypatch.setattr(connection, "_POLL_S", 0.01)
    monkeypatch.setattr(client, "FIRST_PATIENCE_S", 0.02)
    assert squares(cluster.address, count=30) == [n * n for n in range(30)]


def test_closing_waits_for_the_calls_under_way(cluster, monkeypatch):
    link, statuses = connection.Connection(cluster.address), []
    link.supply({})
    closer, submit = threading.Thread(target=link.close), link._client.submit

    def submit_while_closing(*arguments, **options):
        closer.start()
        closer.join(0.5)
        statuses.append(link._client.status)
        return submit(*arguments, **options)

    monkeypatch.setattr(link._client, "submit", submit_while_closing)
    assert link.run("unknown work", range(1), threading.Event()) is None
    closer.join()
    assert [*statuses, link._client.status] == ["running", "closed"]
    with pytest.raises(api.CancelledError):
        link.supply({})


def test_no_workers(running, monkeypatch):
    monkeypatch.setattr(connection, "WAIT_FOR_WORKERS_S", 0.1)
    running.add_workers(1 - len(running.workers))
    kill_all = at(0.01, lambda: [running.kill(each) for each in list(running.workers)])
    with pytest.raises(api.InputError, match="lost all its workers"):
        squares(running.address, kill_all)
    with pytest.raises(api.InputError, match="has no workers"):
        squares(running.address)


def test_a_worker_without_this_engine_is_refused(running, tmp_path):
    (stranger,) = running.add_workers(path=str(tmp_path))
    with pytest.raises(api.DependencyError, match="cannot import the QuakeMains engine"):
        squares(running.address)

    engine = tmp_path / "quakemains" / "engine"
    shutil.copytree(Path(api.__file__).parent, engine, ignore=shutil.ignore_patterns("__py*"))
    with (engine / "randomness.py").open("a") as source:
        source.write("_GOLDEN_GAMMA += 2\n")
    running.client.run(lambda: __import__("importlib").invalidate_caches())
    with pytest.raises(api.DependencyError, match="another version of the QuakeMains engine"):
        squares(running.address)
    running.kill(stranger)


def test_other_versions_of_python_and_libraries_are_named(running):
    with pytest.raises(api.DependencyError, match=r"another version of numba \(none\)"):
        versions.check_engine(worker.versions() | {"numba": "none"})
    found = running.client.get_versions()
    found["scheduler"]["packages"]["python"] = "3.9.2.final.0"
    with pytest.raises(api.DependencyError, match=r"scheduler has .* of Python \(3\.9\)"):
        versions.check_platforms(found)


def test_a_scheduler_that_dies_midway(tmp_path):
    with LoopbackCluster(tmp_path) as cluster, pytest.raises(api.InputError, match="was lost"):
        cluster.add_workers()
        cluster.client.close()
        squares(cluster.address, at(0.01, cluster.scheduler.kill))


def self_signed(folder, name):
    """Dask's TLS settings, with one new certificate for every role."""
    files = {"cert": str(folder / f"{name}.pem"), "key": str(folder / f"{name}.key")}
    command = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={name}".split()
    subprocess.run([*command, "-keyout", files["key"], "-out", files["cert"]], check=True)
    roles = dict.fromkeys(("scheduler", "worker", "client"), files)
    return dask.config.get("distributed.comm.tls") | roles | {"ca-file": files["cert"]}


def test_tls_admits_only_the_clusters_own_certificate(tmp_path, monkeypatch):
    own, other = self_signed(tmp_path, "own"), self_signed(tmp_path, "other")
    settings = {"distributed": {"comm": {"require-encryption": True, "tls": own}}}
    (tmp_path / "dask.json").write_text(json.dumps(settings))
    monkeypatch.setenv("DASK_CONFIG", str(tmp_path / "dask.json"))
    with (
        dask.config.set({"distributed.comm.tls": own}),
        LoopbackCluster(tmp_path) as cluster,
    ):
        (only,) = cluster.add_workers()
        assert cluster.address.startswith("tls://") and only.address.startswith("tls://")
        assert squares(cluster.address) == [n * n for n in range(400)]
        for name in ("client", "ca-file"):
            with (
                dask.config.set({"distributed.comm.tls": own | {name: other[name]}}),
                pytest.raises(api.InputError, match="Dask's TLS settings"),
            ):
                squares(cluster.address)


@pytest.mark.parametrize("scheme", ["tcp", "tls"])
def test_an_unreachable_scheduler(monkeypatch, scheme):
    def spy(self, **options):
        clients.append(self)
        start(self, **options)

    clients, start = [], distributed.Client.start
    monkeypatch.setattr(distributed.Client, "start", spy)
    monkeypatch.setattr(connection, "CONNECT_S", 1.0)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(api.InputError, match="cannot be reached") as caught:
            squares(f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}")
    assert "127" not in str(caught.value)
    assert [each.status for each in clients] == ["closed"]


def test_without_dask(running, monkeypatch):
    for name in ("job", "connection"):
        monkeypatch.delitem(sys.modules, f"{worker.__package__}.{name}", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(api.DependencyError, match="package distributed"):
        squares(running.address)
    assert squares("", count=4) == [0, 1, 4, 9]


@pytest.mark.parametrize(
    "address", ["hush", "tcp://:8786", "tcp://me:hush@a:1", "http://hush:80", "hush:99999", " "]
)
def test_a_malformed_address_is_refused_and_not_repeated(address):
    with pytest.raises(api.InputError, match="tcp://host:port") as caught:
        api.Sampling(scheduler=address)
    assert "hush" not in str(caught.value)


def test_the_address_is_in_no_repr():
    sampling = api.Sampling(scheduler="tls://hush.invalid:8786")
    assert "hush" not in repr(sampling) + repr(sampling.workers)


def test_a_worker_drops_what_a_dead_client_left(monkeypatch):
    worker.keep("left", connection.pack(os.getpid, {}))
    assert worker.lacking(["left", "other"]) == ["other"]
    monkeypatch.setattr(worker, "_ABANDONED_S", -1.0)
    worker.lacking([])
    assert worker.run("left", range(1)) is None
