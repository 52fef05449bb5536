"""Whole runs in EPANET: 2.3 through its own bindings, and the bundled 2.2 and 2.0."""

import contextlib
import ctypes
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from epanet import toolkit as en
from quakemains.engine.network.session import open_model
from quakemains.engine.network.toolkit import Project, bundled_library


class Run(NamedTuple):
    """Values at every time step, as (steps, nodes), with the nodes sorted by id."""

    ids: list
    seconds: list
    heads_m: np.ndarray
    quality: np.ndarray | None = None


def _metres_per_unit(flow_units):
    return 0.3048 if flow_units < en.LPS else 1.0


def run_23(path, quality=False):
    project = en.createproject()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # negative pressures and the like
        try:
            en.open(project, str(path), str(Path(folder, "report")), "")
            return _run_23(project, quality)
        finally:
            en.close(project)
            en.deleteproject(project)


def _run_23(project, with_quality):
    count = en.getcount(project, en.NODECOUNT)
    nodes = sorted((en.getnodeid(project, index), index) for index in range(1, count + 1))
    seconds, heads, quality = [], [], []
    en.openH(project)
    en.initH(project, 0)
    if with_quality:
        en.openQ(project)
        en.initQ(project, 0)
    while True:
        seconds.append(en.runH(project))
        heads.append([en.getnodevalue(project, index, en.HEAD) for _, index in nodes])
        if with_quality:
            en.runQ(project)
            quality.append([en.getnodevalue(project, index, en.QUALITY) for _, index in nodes])
        step = en.nextH(project)
        if with_quality:
            en.nextQ(project)
        if step == 0:
            break
    heads_m = np.array(heads) * _metres_per_unit(en.getflowunits(project))
    return Run([name for name, _ in nodes], seconds, heads_m, np.array(quality))


def heads_20(path):
    """The last heads in EPANET 2.0, which wntr also ships, in the file's units."""
    library = ctypes.CDLL(bundled_library()._name.replace("22", "20"))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        assert library.ENopen(bytes(path), b"report", b"") == 0
        count, head = ctypes.c_int(), ctypes.c_float()
        assert library.ENsolveH() < 100
        library.ENgetcount(en.NODECOUNT, ctypes.byref(count))
        heads = []
        for index in range(1, count.value + 1):
            library.ENgetnodevalue(index, en.HEAD, ctypes.byref(head))
            heads.append(head.value)
        library.ENclose()
    return heads


def node_id(project, index):
    text = ctypes.create_string_buffer(256)
    project.call("getnodeid", index, text)
    return text.value.decode()


def run_22(path):
    with Project(Path(path).read_bytes()) as project:
        indices = range(1, project.get_int("getcount", en.NODECOUNT) + 1)
        ids = [node_id(project, index) for index in indices]
        return _run_22(project, ids, indices)


def run_session(network):
    with open_model(network) as model:
        return _run_22(model.project, network.nodes["id"], model.node_index)


def _run_22(project, ids, indices):
    nodes = sorted(zip(ids, indices, strict=True))
    seconds, heads = [], []
    project.call("openH")
    project.call("initH", 0)
    while True:
        seconds.append(project.get_seconds("runH"))
        heads.append([project.get_float("getnodevalue", index, en.HEAD) for _, index in nodes])
        if project.get_seconds("nextH") == 0:
            break
    project.call("closeH")
    heads_m = np.array(heads) * _metres_per_unit(project.get_int("getflowunits"))
    return Run([name for name, _ in nodes], seconds, heads_m)


def worst_difference_m(first, second):
    """The largest difference in head between two runs, which must take the same time steps."""
    assert first.ids == second.ids
    assert first.seconds == second.seconds
    return np.abs(first.heads_m - second.heads_m).max()


def worst_shared_difference_m(first, second):
    """The same, where rounding may move an event by a second: compared at the times they share."""
    assert first.ids == second.ids
    assert np.abs(np.subtract(first.seconds, second.seconds)).max() <= 1
    shared = np.equal(first.seconds, second.seconds)
    return np.abs(first.heads_m - second.heads_m)[shared].max()
