"""Exports a network as an EPANET .inp file."""

import contextlib
import uuid
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, name_some
from ..progress import QUIET, Progress
from .acceptance import epanet_flaws
from .contents import Contents
from .inp_dialect import lines_for_epanet_22, warn_of_version_differences
from .inp_encoding import ENCODINGS, fitting_encoding
from .inp_text import InpText, Notes, data_lines
from .model import Network
from .options import Options, units_of
from .renaming import with_distinct_curve_ids, with_short_ids
from .units import FLOW_UNITS, Converter
from .validation import check_runnable, complete_contents
from .words import MAX_ID_LENGTH
from .writing.sections import file_text

__all__ = ["FLOW_UNITS", "check_with_epanet", "write_inp"]


def write_inp(
    network: Network, path: str | Path, flow_units: str | None = None, progress: Progress = QUIET
) -> None:
    """Write a file that EPANET opens, or nothing. By default it has the imported units."""
    contents = with_distinct_curve_ids(complete_contents(network, progress))
    progress.update(0.2)
    options = contents.settings.options
    if contents.needs_epanet_23():
        options = options | {"epanet_version": "2.3"}
        progress.info("The model uses features of EPANET 2.3, so earlier versions cannot open it.")
    options = _export_options(options, flow_units, progress)
    contents = replace(contents, settings=replace(contents.settings, options=options))
    try:
        check_runnable(contents, progress)
        own_flaws = []
    except InputError as error:
        own_flaws = [str(error)]
    warn_of_version_differences(contents, progress)
    text, encoding = _text(contents.converted(Converter.from_si(units_of(options))), progress)
    progress.update(0.6)
    flaws = check_with_epanet(text, progress.part(0.6, 0.9))
    if flaws := own_flaws or flaws:
        progress.warn(f"The model is exported, but cannot be run as it is. {' '.join(flaws)}")
    progress.check()
    _write_whole(Path(path), text.encode(encoding))


def check_with_epanet(text: str, progress: Progress) -> list[str]:
    """As `epanet_flaws`, for text made from layers: in the user's own ids, not by line number."""
    lines = lines_for_epanet_22(InpText(data_lines(text, progress, Notes())), Notes())
    return epanet_flaws(lines, cite_numbers=False)


def _export_options(options: Options, flow_units: str | None, progress: Progress) -> Options:
    if flow_units is None or flow_units.upper() == options["flow_units"]:
        return options
    if flow_units.upper() not in FLOW_UNITS:
        raise InputError(f"'{flow_units}' are no flow units. Use one of: {', '.join(FLOW_UNITS)}.")
    options = options | {"flow_units": flow_units.upper(), "pressure_units": ""}
    if units_of(options).depends_on_version():
        progress.warn(
            "The file is written with a specific gravity of 1, so that EPANET 2.2 and 2.3 find "
            "the same heads in it. Pump energy changes in proportion."
        )
        options["specific_gravity"] = 1.0
    return options


def _text(contents: Contents, progress: Progress) -> tuple[str, str]:
    """The file, and its encoding. EPANET counts an id's bytes, of which UTF-8 needs the most."""
    curves = [name for _, name in contents.settings.curves]
    ids = [*contents.nodes["id"], *contents.links["id"], *contents.settings.patterns, *curves]
    if spaced := [name for name in ids if " " in name]:
        progress.warn(
            f"The id {name_some(spaced)} has a space, so it is written in quotes. EPANET reads "
            "that, but other programs may not."
        )
    text = file_text(contents, with_map=True)
    encoding = fitting_encoding(text, ids)
    if encoding == "utf-8":
        return text, encoding
    too_long = name_some(name for name in ids if len(name.encode()) > MAX_ID_LENGTH)
    problem = f"In UTF-8 the id {too_long} is longer than the {MAX_ID_LENGTH} bytes EPANET takes"
    if encoding:
        progress.warn(f"{problem}, so the file is written as {ENCODINGS[encoding]}.")
        return text, encoding
    progress.warn(f"{problem}, so the file has it cut short and numbered.")
    return file_text(with_short_ids(contents), with_map=True), "utf-8"


def _write_whole(path: Path, data: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves any older file whole."""
    scratch = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        scratch.write_bytes(data)
        scratch.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            scratch.unlink()
        raise InputError(
            f"'{path}' cannot be written: {error.strerror}. Choose another file or folder."
        ) from error
