"""Opens a network in EPANET."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ..array_types import Floats
from ..errors import InputError
from ..progress import Progress
from .contents import Contents
from .equivalents import with_throttles_for_pcvs, without_disabled
from .inp_writer import check_with_epanet
from .leakage import with_emitters_for_leakage
from .model import Network
from .options import Options
from .renaming import with_distinct_curve_ids, with_generated_ids
from .toolkit import EpanetError, Project
from .validation import checked_contents
from .writing.sections import file_text

# The layers' own units. At a specific gravity of 1, EPANET's pressures are metres of head.
_SI_OPTIONS: Options = {
    "flow_units": "LPS",
    "pressure_units": "METERS",
    "specific_gravity": 1.0,
    "epanet_version": "2.2",
    "emitter_backflow": "YES",
}
_NO_REPORT = "[REPORT]\n STATUS NO\n SUMMARY NO\n MESSAGES NO\n"  # or it grows with every solve
_PRESSURE = 11  # EN_getnodevalue's code
_DAY_S = 86_400
_MOST_STEPS = 500
_SILENT = Progress(info=lambda message: None, warn=lambda message: None)


@dataclass(frozen=True)
class OpenModel:
    """EPANET's project, in L/s and metres, and its index for each row of the two tables."""

    project: Project
    node_index: list[int]
    link_index: list[int]


@contextmanager
def open_model(network: Network) -> Iterator[OpenModel]:
    """Open the network for one thread. Warnings about it come from `checked_network`, not here.

    What only EPANET 2.3 knows is replaced: a PCV by a TCV, and leakage by emitters.
    """
    contents = checked_contents(network, _SILENT)
    options = contents.settings.options | _SI_OPTIONS
    settings = without_disabled(replace(contents.settings, options=options))
    contents = with_throttles_for_pcvs(replace(contents, settings=settings))
    with _opened(with_emitters_for_leakage(contents, _first_days_pressures_m)) as model:
        yield model


@contextmanager
def _opened(contents: Contents) -> Iterator[OpenModel]:
    renamed = with_generated_ids(contents)
    with _project(renamed, contents) as project:
        yield OpenModel(
            project,
            project.get_indices("getnodeindex", renamed.nodes["id"]),
            project.get_indices("getlinkindex", renamed.links["id"]),
        )


def _project(renamed: Contents, original: Contents) -> Project:
    text = _NO_REPORT + file_text(renamed, with_map=False)
    try:
        return Project(text.encode("ascii", errors="replace"))
    except EpanetError as error:
        text = file_text(with_distinct_curve_ids(original), with_map=False)
        if flaws := check_with_epanet(text, _SILENT):
            raise InputError("EPANET cannot run the model.\n" + "\n".join(flaws)) from error
        raise InputError(f"{error}. Export the network and open it in EPANET.") from error


def _first_days_pressures_m(contents: Contents) -> tuple[Floats, Floats]:
    """The pressures at each time step, as (steps, nodes), and how many seconds each step lasts."""
    pressures_m = []
    seconds: list[int] = []
    with _opened(contents) as model:
        project = model.project
        try:
            project.call("openH")
            project.call("initH", 0)
            while sum(seconds) < _DAY_S and len(seconds) < _MOST_STEPS and 0 not in seconds:
                project.get_seconds("runH")
                pressures_m.append(project.get_floats("getnodevalue", model.node_index, _PRESSURE))
                seconds.append(project.get_seconds("nextH"))
        except EpanetError as error:
            raise InputError(
                f"The undamaged network cannot be solved ({error}). Export it and mend it."
            ) from error
    return np.array(pressures_m), np.maximum(seconds, 1.0)
