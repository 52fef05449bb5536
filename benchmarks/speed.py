"""States a second on one thread, against EPANET 2.3's solving alone on the same states."""

import time
from contextlib import suppress

import numpy as np
from epanet import toolkit

from ..engine.analysis.monte_carlo import Sampling
from ..engine.analysis.study import Study
from ..engine.damage.states import DamageStates
from ..engine.hydraulics.epanet.damaged_network import damaged_network
from ..engine.hydraulics.epanet.input_file import InputFile
from ..engine.hydraulics.options import HydraulicOptions
from ..engine.hydraulics.snapshot import Snapshot
from .networks import SAMPLE_TOWN, SILENT, shaken_network
from .oracle import opened_in_epanet_23

HEADER = ("Network", "Links", "Repairs a state", "EPANET 2.3 (ms)", "Compiled (ms)", "Ratio")
CASES = ("Modena", SAMPLE_TOWN, "ky4", "BWSN2")

_PGV_CMS = 35.0
_ROUNDS = 5  # the two take turns, so that a busy moment slows both
_EPANET_DEFAULTS = "TRIALS 200\nACCURACY 0.001"


def measure(name: str) -> tuple[str, ...]:
    """The compiled solver's time includes sampling the states and scoring them."""
    study = Study(shaken_network(name, _PGV_CMS), HydraulicOptions(), Sampling(), None, SILENT)
    size = study.solver.batch_size
    epanet_s = compiled_s = repairs = 0.0
    for runs in np.arange(_ROUNDS * size).reshape(_ROUNDS, size):
        started = time.thread_time()
        states = study.sampler.sample(runs)
        study.service(states)
        compiled_s += time.thread_time() - started

        repairs += len(states.link)
        epanet_s += epanet_time_s(study.snapshot, states)
    count = _ROUNDS * size
    return (
        name,
        f"{len(study.network.links):,}",
        f"{repairs / count:.1f}",
        f"{1000 * epanet_s / count:.3f}",
        f"{1000 * compiled_s / count:.3f}",
        f"{epanet_s / compiled_s:.1f}",
    )


def epanet_time_s(snapshot: Snapshot, states: DamageStates) -> float:
    """For solving them all, without the time to write and read their files."""
    writer, rows = InputFile(snapshot), range(len(states))
    networks = (damaged_network(snapshot, states.take([row]), None) for row in rows)
    return sum(_solving_time_s(writer.text(each, _EPANET_DEFAULTS)) for each in networks)


def _solving_time_s(inp_text: bytes) -> float:
    with opened_in_epanet_23(inp_text) as project:
        started = time.thread_time()
        toolkit.openH(project)
        toolkit.initH(project, 0)
        with suppress(Exception):  # the binding's only type; giving up early only flatters EPANET
            toolkit.runH(project)
        elapsed_s = time.thread_time() - started
        toolkit.closeH(project)
    return elapsed_s
