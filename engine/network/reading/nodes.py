"""The nodes of an .inp file that EPANET has accepted, in the file's own units."""

import pandas as pd

from ..demands import Demand, categories_text, total_of
from ..inp_text import InpText, Line
from ..schema import MIXING_MODELS, NODE_FIELDS, SOURCE_TYPES
from ..words import is_number
from .records import (
    Record,
    Records,
    add_rates,
    add_tags,
    code_of,
    optional_number,
    records_of,
    selected,
    table_of,
)


def read_nodes(text: InpText) -> pd.DataFrame:
    """The table of `NODE_FIELDS`, in EPANET's order: junctions first."""
    nodes = records_of(text.of("JUNCTIONS"), _junction)
    nodes |= records_of(text.of("RESERVOIRS", "TANKS"), _tank_or_reservoir)
    _add_demands(nodes, text.of("DEMANDS"))
    for line in text.of("EMITTERS"):
        if nodes[line.words[0]]["type"] == "junction":
            nodes[line.words[0]]["emitter_lps"] = line.value(1)
    _add_node_quality(nodes, text)
    add_tags(nodes, text, "NODE")
    return table_of(nodes, NODE_FIELDS)


def _junction(line: Line) -> Record:
    return {
        "type": "junction",
        "elevation_m": optional_number(line, 1),
        "demand_lps": optional_number(line, 2),
        "pattern": line.word(3),
    }


def _tank_or_reservoir(line: Line) -> Record:
    """EPANET tells them apart by the number of items, whichever section they are in."""
    node: Record = {"elevation_m": line.value(1), "demand_lps": 0.0}
    if len(line.words) <= 3:
        return node | {"type": "reservoir", "pattern": line.word(2)}
    return node | {
        "type": "tank",
        "initial_level_m": line.value(2),
        "min_level_m": line.value(3),
        "max_level_m": line.value(4),
        "tank_diameter_m": line.value(5),
        "min_volume_m3": optional_number(line, 6),
        "volume_curve": _name(line, 7),
        "overflow": code_of(line.word(8), ("yes",)) or "no",
    }


def _add_demands(nodes: Records, lines: list[Line]) -> None:
    """[DEMANDS] replaces what [JUNCTIONS] gave."""
    categories: dict[str, list[Demand]] = {}
    for line in lines:
        if nodes.get(line.words[0], {}).get("type") == "junction":
            demand = Demand(line.value(1), line.word(2), line.comment)
            categories.setdefault(line.words[0], []).append(demand)
    for name, demands in categories.items():
        if len(demands) > 1:
            total, pattern, listed = total_of(demands), "", demands
        else:
            total, pattern, category = demands[0]
            listed = [Demand(total, "", category)] if category else []
        nodes[name].update(
            demand_lps=total, pattern=pattern, demand_categories=categories_text(listed)
        )


def _add_node_quality(nodes: Records, text: InpText) -> None:
    for line in text.of("QUALITY"):
        for node in selected(nodes, line.words[:-1]):
            node["initial_quality"] = line.value(-1)
    for line in text.of("SOURCES"):
        kind = code_of(line.words[1], SOURCE_TYPES)
        place = 2 if kind else 1
        nodes[line.words[0]].update(
            source_type=kind or "concen",
            source_strength=line.value(place),
            source_pattern=_name(line, place + 1),
        )
    for line in text.of("MIXING"):
        if line.word(1) and nodes[line.words[0]]["type"] == "tank":
            nodes[line.words[0]]["mixing_model"] = code_of(line.words[1], MIXING_MODELS)
            if is_number(line.word(2)):
                nodes[line.words[0]]["mixing_fraction"] = line.value(2)
    add_rates(nodes, text, {"TANK": "bulk_rate_per_day"}, "tank")


def _name(line: Line, place: int) -> str:
    return "" if line.word(place) == "*" else line.word(place)
