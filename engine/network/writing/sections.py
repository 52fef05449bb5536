"""The text of an .inp file, from contents that are checked and already in the file's units."""

from collections.abc import Iterator

from ..contents import Contents
from ..inp_text import FREE_TEXT_SECTIONS, SECTIONS
from ..schema import LINK_FIELDS, NODE_FIELDS, VALVE_TYPES
from .features import link_lines, node_lines
from .lines import Placed, features_of, line_of, padded
from .map import map_lines
from .settings import operation_lines, option_lines, verbatim_lines

_HEADINGS = {
    "JUNCTIONS": "ID Elevation Demand Pattern",
    "RESERVOIRS": "ID Head Pattern",
    "TANKS": "ID Elevation InitLevel MinLevel MaxLevel Diameter MinVol VolCurve Overflow",
    "PIPES": "ID Node1 Node2 Length Diameter Roughness MinorLoss Status",
    "PUMPS": "ID Node1 Node2 Parameters",
    "VALVES": "ID Node1 Node2 Diameter Type Setting MinorLoss",
    "DEMANDS": "Junction Demand Pattern Category",
}


def file_text(contents: Contents, *, with_map: bool) -> str:
    """The whole file. Without the map it holds only what a simulation needs."""
    sections: dict[str, list[str]] = {name: [] for name in _section_order(contents)}
    for part in _parts(contents, with_map):
        for section, line in part:
            is_free = section in FREE_TEXT_SECTIONS or '"' not in line
            sections[section].append(line if is_free else padded(line))
    text = []
    for name, lines in sections.items():
        if lines:
            heading = [";" + line_of(*_HEADINGS[name].split())[1:]] if name in _HEADINGS else []
            text += [f"[{name}]", *heading, *lines, ""]
    return "\n".join([*text, "[END]\n"])


def _parts(contents: Contents, with_map: bool) -> Iterator[Placed]:
    yield from (option_lines(contents.settings), operation_lines(contents.settings))
    yield from map(node_lines, features_of(contents.nodes, [field.name for field in NODE_FIELDS]))
    yield from map(link_lines, features_of(contents.links, [field.name for field in LINK_FIELDS]))
    if with_map:
        yield from (map_lines(contents), verbatim_lines(contents))


def _section_order(contents: Contents) -> list[str]:
    """Sections follow the rows: EPANET numbers elements as they come, which shows in rounding."""
    kinds = [*contents.nodes["type"].unique(), *contents.links["type"].unique()]
    used = ["VALVES" if kind in VALVE_TYPES else f"{kind.upper()}S" for kind in kinds]
    return list(dict.fromkeys(["TITLE", "JUNCTIONS", *used, *SECTIONS]))
