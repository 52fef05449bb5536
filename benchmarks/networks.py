"""The networks that the benchmarks run on, under uniform shaking."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..engine.damage.pipe_damage import pipe_damage
from ..engine.network.inp_reader import read_inp
from ..engine.network.model import Network
from ..engine.progress import Progress
from ..engine.sample.town import sample_town

SILENT = Progress(info=lambda message: None, warn=lambda message: None)
SAMPLE_TOWN = "Sample town"
# The public C-Town file has no demands, which leaves most of its water still.
C_TOWN_WITH_DEMAND = "C-Town, 0.5 L/s a junction"

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


class MissingNetworkError(Exception):
    """A public network is not on this machine."""


def shaken_network(name: str, pgv_cms: float) -> Network:
    """Public networks get Pudasaini's materials: cast iron below 300 mm, or else ductile iron."""
    if name == SAMPLE_TOWN:
        network = sample_town().network
    else:
        network = public_network("C-Town" if name == C_TOWN_WITH_DEMAND else name)
        material = np.where(network.links["diameter_mm"] < 300, "CI", "DI")
        network = replace(network, links=network.links.assign(material=material))
    if name == C_TOWN_WITH_DEMAND:
        demand_lps = np.where(network.nodes["type"] == "junction", 0.5, np.nan)
        network = replace(network, nodes=network.nodes.assign(demand_lps=demand_lps))
    damage = pipe_damage(network.links, pgv_cms, progress=SILENT)
    return replace(network, links=network.links.join(damage))


def public_names() -> list[str]:
    """Of all those that are on this machine."""
    return sorted(path.stem for path in DATA.glob("*/*.inp"))


def public_network(name: str) -> Network:
    """As it is published."""
    return read_inp(public_path(name), SILENT)


def public_path(name: str) -> Path:
    """Its file."""
    example = Path(os.environ.get("QUAKEMAINS_EXAMPLES", DATA), f"{name}.inp")
    path = next(DATA.glob(f"*/{name}.inp"), example)
    if not path.is_file():
        raise MissingNetworkError(f"{name}.inp is not in ../shared/data, nor among wntr's examples")
    return path
