"""The lines that describe each node and link."""

import operator
from typing import Any

from ..demands import junction_demands
from ..schema import LEAKAGE_FIELDS
from ..words import number_text
from .lines import Placed, is_given, line_of

_LEAKAGE_OF = operator.attrgetter(*LEAKAGE_FIELDS)


def node_lines(node: Any) -> Placed:
    """For a row of `NODE_FIELDS`."""
    if node.type == "junction":
        yield from _junction_lines(node)
    elif node.type == "tank":
        yield from _tank_lines(node)
    else:
        yield (
            "RESERVOIRS",
            line_of(node.id, node.elevation_m, node.pattern, comment=node.description),
        )
    if is_given(node.initial_quality):
        yield "QUALITY", line_of(node.id, node.initial_quality)
    if is_given(node.source_strength):
        kind = node.source_type.upper() or "CONCEN"
        yield "SOURCES", line_of(node.id, kind, node.source_strength, node.source_pattern)


def _junction_lines(node: Any) -> Placed:
    demands = junction_demands(node.demand_lps, node.pattern, node.demand_categories)
    first = demands[0]
    yield "JUNCTIONS", line_of(node.id, node.elevation_m, *first[:2], comment=node.description)
    if len(demands) > 1 or first.name:
        for base, pattern, name in demands:
            yield "DEMANDS", line_of(node.id, base, pattern, comment=name)
    if is_given(node.emitter_lps):
        yield "EMITTERS", line_of(node.id, node.emitter_lps)


def _tank_lines(tank: Any) -> Placed:
    # With a volume curve EPANET ignores the diameter, as long as it is not 0.
    diameter = tank.tank_diameter_m if is_given(tank.tank_diameter_m) else 1.0
    levels = (tank.initial_level_m, tank.min_level_m, tank.max_level_m)
    extras = (tank.volume_curve or "*", "YES") if tank.overflow == "yes" else (tank.volume_curve,)
    items = (tank.id, tank.elevation_m, *levels, diameter, tank.min_volume_m3, *extras)
    yield "TANKS", line_of(*items, comment=tank.description)
    if tank.mixing_model:
        fraction = tank.mixing_fraction if is_given(tank.mixing_fraction) else ""
        yield "MIXING", line_of(tank.id, tank.mixing_model.upper(), fraction)
    if is_given(tank.bulk_rate_per_day):
        yield "REACTIONS", line_of("TANK", tank.id, tank.bulk_rate_per_day)


def link_lines(link: Any) -> Placed:
    """For a row of `LINK_FIELDS`."""
    if link.type == "pipe":
        return _pipe_lines(link)
    return _pump_lines(link) if link.type == "pump" else _valve_lines(link)


def _link_line(link: Any, *items: str | float) -> str:
    return line_of(link.id, link.from_node, link.to_node, *items, comment=link.description)


def _pipe_lines(pipe: Any) -> Placed:
    sizes = (pipe.length_m, pipe.diameter_mm, pipe.roughness, pipe.minor_loss)
    yield "PIPES", _link_line(pipe, *sizes, pipe.status.upper())
    leakage = [value if is_given(value) else 0.0 for value in _LEAKAGE_OF(pipe)]
    if any(leakage):
        yield "LEAKAGE", line_of(pipe.id, *leakage)
    for word, rate in (("BULK", pipe.bulk_rate_per_day), ("WALL", pipe.wall_rate_per_day)):
        if is_given(rate):
            yield "REACTIONS", line_of(word, pipe.id, rate)


def _pump_lines(pump: Any) -> Placed:
    items = [f"HEAD {pump.curve}"] if pump.curve else []
    if is_given(pump.power_kw):
        items.append(f"POWER {number_text(pump.power_kw)}")
    if pump.speed != 1:
        items.append(f"SPEED {number_text(pump.speed)}")
    if pump.speed_pattern:
        items.append(f"PATTERN {pump.speed_pattern}")
    yield "PUMPS", _link_line(pump, *items)
    if pump.status == "closed":
        yield "STATUS", line_of(pump.id, "CLOSED")
    if pump.efficiency_curve:
        yield "ENERGY", line_of("PUMP", pump.id, "EFFIC", pump.efficiency_curve)
    if is_given(pump.price_per_kwh):
        yield "ENERGY", line_of("PUMP", pump.id, "PRICE", pump.price_per_kwh)
    if pump.price_pattern:
        yield "ENERGY", line_of("PUMP", pump.id, "PATTERN", pump.price_pattern)


def _valve_lines(valve: Any) -> Placed:
    items = [valve.diameter_mm, valve.type.upper()]
    if valve.type != "gpv":
        setting = valve.setting if is_given(valve.setting) else 0
        items += [setting, valve.minor_loss, valve.curve if valve.type == "pcv" else ""]
    elif valve.curve:
        items += [valve.curve, valve.minor_loss]
    yield "VALVES", _link_line(valve, *items)
    if valve.status != "active":
        yield "STATUS", line_of(valve.id, valve.status.upper())
