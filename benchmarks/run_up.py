"""EPANET's run of a generated city from midnight to the peak hour, in processor time."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from ..engine.hydraulics.intact_run import take_snapshot
from ..engine.hydraulics.options import HydraulicOptions
from ..engine.network.inp_reader import read_inp
from .generated_city import city_inp
from .networks import SILENT

HEADER = ("Pipes", "Tanks", "Time steps", "Time (s)")
CASES = ("3,000", "30,000", "300,000")


def measure(pipes: str) -> tuple[str, ...]:
    """With opening the model."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "city.inp")
        path.write_text(city_inp(int(pipes.replace(",", ""))))
        network = read_inp(path, SILENT)
    steps: list[float] = []
    started = time.process_time()
    take_snapshot(network, HydraulicOptions(), replace(SILENT, on_fraction=steps.append))
    seconds = time.process_time() - started
    return pipes, f"{(network.nodes['type'] == 'tank').sum()}", f"{len(steps)}", f"{seconds:.1f}"
