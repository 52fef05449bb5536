"""Imports an EPANET .inp file.

EPANET parses the file first, and so decides what is valid. Options and times are then read back
from it. Elements are read from the text, since the toolkit gives no tags, forgets the setting of a
valve that starts open or closed, and replaces defaults and tank diameters with derived values.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..progress import QUIET, Progress
from .acceptance import epanet_flaws, options_in_epanet
from .contents import Contents
from .inp_dialect import lines_for_epanet_22, warn_of_version_differences, without_epanet_1_pumps
from .inp_encoding import decode
from .inp_text import NODE_SECTIONS, InpText, Notes, data_lines
from .model import Network
from .options import units_of
from .reading.geometry import add_geometry
from .reading.limits import check_counts, limited_bytes
from .reading.links import read_links
from .reading.nodes import read_nodes
from .reading.repairs import repaired
from .reading.settings import read_settings
from .reading.spellings import in_english, with_plain_time
from .settings import settings_table
from .units import Converter
from .validation import checked_contents


class Imported(NamedTuple):
    """A file's network. Without a map of its own, its coordinates are a layout in metres."""

    network: Network
    has_map: bool


def read_inp(
    path: str | Path, progress: Progress = QUIET, *, encoding: str | None = None
) -> Network:
    """The model in a file, in SI units. Raises `InputError` with the cause if it cannot be read.

    `encoding` is one of Python's, such as "gbk". By default it is found from the file.
    """
    return import_inp(path, progress, encoding).network


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Each collection would search every line of the file, while QGIS waits, and free none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_garbage_collection()
def import_inp(path: str | Path, progress: Progress, encoding: str | None) -> Imported:
    """As `read_inp`, for a caller that places the network."""
    path, notes = Path(path), Notes()
    try:
        text = _text(decode(limited_bytes(path), progress, encoding), notes, progress)
        contents, flaws = _contents(text, notes, progress)
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}. Check the path.") from error
    except InputError as error:  # a line that was left out may be the cause
        account = "\n".join([str(error), *notes.warnings()])
        raise InputError(f"'{path.name}' cannot be imported. {account}") from error
    for warning in notes.warnings():
        progress.warn(warning)
    has_map = add_geometry(contents.nodes, contents.links, text, progress)
    progress.update(0.8)
    warn_of_version_differences(contents, progress)
    if contents.settings.options["flow_units"] == "CMS":
        contents.settings.options["flow_units"] = "LPS"  # which any EPANET reads
    network = Network(contents.nodes, contents.links, settings_table(contents.settings))
    try:
        checked_contents(network, progress)
    except InputError as error:
        flaws = flaws or [str(error)]
    if flaws:  # EPANET opens it, and a map is the best place to mend it
        progress.warn(
            f"The network is imported, but cannot be analysed as it is. {' '.join(flaws)}"
        )
    progress.update(1.0)
    return Imported(network, has_map)


def _text(source: str, notes: Notes, progress: Progress) -> InpText:
    if not source:
        raise InputError("The file is empty. Choose an EPANET .inp file.")
    lines = data_lines(source, progress.part(0.0, 0.2), notes)
    text = InpText(with_plain_time(in_english(line, notes), notes) for line in lines)
    if not text.of(*NODE_SECTIONS, "PIPES"):
        notes.clear()
        raise InputError(
            "This is not an EPANET .inp file: it has nothing in a [JUNCTIONS] or [PIPES] section. "
            "In EPANET, File > Export > Network saves a model (.net) as .inp."
        )
    check_counts(text)
    progress.update(0.2)
    if not text.of(*NODE_SECTIONS):
        raise text.of("PIPES")[0].refusal("the file has no nodes. Add a [JUNCTIONS] section.")
    return InpText(without_epanet_1_pumps(list(repaired(text, notes))))


def _contents(text: InpText, notes: Notes, progress: Progress) -> tuple[Contents, list[str]]:
    lines = list(lines_for_epanet_22(text, notes))
    progress.update(0.3)
    flaws = epanet_flaws(lines)
    progress.update(0.4)
    nodes = read_nodes(text)
    progress.update(0.5)
    links = read_links(text)
    with options_in_epanet(lines) as project:
        settings = read_settings(text, project, nodes, links)
    progress.update(0.6)
    units = units_of(settings.options)
    progress.info(f"The file is in {units.flow_units}, with {units.headloss} head loss.")
    return Contents(nodes, links, settings).converted(Converter.to_si(units)), flaws
