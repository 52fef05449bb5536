"""Checks that each feature, taken alone, has the values that its type needs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from ..progress import Progress
from .columns import refuse, subject
from .demands import adds_up, parse_categories, total_of
from .schema import LEAKAGE_FIELDS, MIXING_MODELS, SOURCE_TYPES, VALVE_TYPES

_SMALLEST_PIPE_MM = 12.5
_USUAL_ROUGHNESS = {"H-W": (5.0, 1000.0), "D-W": (0.0, 50.0), "C-M": (0.001, 0.1)}
_YES_OR_NO = {"true": "yes", "1": "yes", "false": "no", "0": "no"}


def normalise_code(
    table: pd.DataFrame, field: str, codes: Sequence[str], noun: str, default: str = ""
) -> None:
    """Put a coded field in lower case, fill its blanks, and refuse any other word."""
    table[field] = table[field].str.lower().mask(table[field] == "", default)
    wrong = ~table[field].isin([*codes, default])
    if wrong.any():
        value = table.loc[wrong, field].iloc[0]
        refuse(table, wrong, noun, f"'{value}' is no {field}. Use one of: {', '.join(codes)}.")


def require_positive(table: pd.DataFrame, rows: pd.Series, field: str, noun: str) -> None:
    """Refuse an empty, zero or negative value in these rows."""
    refuse(table, rows & table[field].isna(), noun, f"{field} is empty. Enter a value above 0.")
    refuse(table, rows & (table[field] <= 0), noun, f"{field} is 0 or less. Enter a value above 0.")


def reconcile_demands(nodes: pd.DataFrame, progress: Progress) -> None:
    """Fill empty demands from their categories, or with 0, and warn where the two disagree."""
    is_junction = nodes["type"] == "junction"
    totals = nodes["demand_lps"].to_numpy(copy=True)
    disagrees = np.zeros(len(nodes), dtype=bool)
    listed = nodes.loc[nodes["demand_categories"] != "", "demand_categories"]
    for row, text in listed.items():
        try:
            demands = parse_categories(text)
        except ValueError:
            raise InputError(
                f"Junction '{nodes.at[row, 'id']}': demand_categories ('{text}') cannot be read. "
                'Write it as: 1.5 pattern "name"; 0.3 pattern "name".'
            ) from None
        if np.isnan(totals[row]):
            totals[row] = total_of(demands)
        disagrees[row] = len(demands) > 1 and not adds_up(demands, totals[row])
    if disagrees.any():
        progress.warn(
            f"{subject(nodes, disagrees, 'Junction')}: demand_lps is not the sum of "
            "demand_categories, so they are scaled to it. Empty demand_lps to use their sum."
        )
    totals = np.nan_to_num(totals)
    if (ignored := ~is_junction & (totals != 0)).any():
        progress.warn(
            f"{subject(nodes, ignored, 'Node')}: only a junction has a demand, so demand_lps is "
            "ignored. Move it to a junction."
        )
    nodes["demand_lps"] = np.where(is_junction, totals, 0.0)


def complete_nodes(nodes: pd.DataFrame) -> None:
    """What a file needs of nodes: each has the fields of its type."""
    refuse(
        nodes,
        nodes["elevation_m"].isna(),
        "Node",
        "elevation_m is empty. Enter the ground level, or a reservoir's water level.",
    )
    nodes["overflow"] = [_YES_OR_NO.get(text.lower(), text) for text in nodes["overflow"]]
    normalise_code(nodes, "overflow", ("yes", "no"), "Tank")
    normalise_code(nodes, "mixing_model", MIXING_MODELS, "Tank")
    normalise_code(nodes, "source_type", SOURCE_TYPES, "Node")
    refuse(
        nodes,
        (nodes["source_type"] != "") & nodes["source_strength"].isna(),
        "Node",
        "source_strength is empty. Enter it, or empty source_type.",
    )
    _complete_tanks(nodes)


def complete_links(links: pd.DataFrame) -> None:
    """What a file needs of links: each has the fields of its type."""
    is_pipe, is_pump, is_gpv = (links["type"] == kind for kind in ("pipe", "pump", "gpv"))
    is_valve = links["type"].isin(VALVE_TYPES)
    links.loc[~is_pump & links["minor_loss"].isna(), "minor_loss"] = 0.0
    links.loc[is_pump & links["speed"].isna(), "speed"] = 1.0
    require_positive(links, is_valve, "diameter_mm", "Valve")

    status = links["status"]
    refuse(links, ~is_pipe & (status == "cv"), "Link", "only a pipe can be cv. Change the status.")
    refuse(links, ~is_valve & (status == "active"), "Link", "only a valve can be active. Use open.")
    refuse(
        links,
        is_valve & ~is_gpv & (status == "active") & links["setting"].isna(),
        "Valve",
        "setting is empty. Enter it, or make the status open or closed.",
    )


def check_link_values(links: pd.DataFrame) -> None:
    """Refuse the values of complete links that cannot be simulated."""
    is_pipe, is_pump, is_gpv = (links["type"] == kind for kind in ("pipe", "pump", "gpv"))
    require_positive(links, is_pipe, "roughness", "Pipe")
    _refuse_negative(links, ("minor_loss", "speed", "price_per_kwh", *LEAKAGE_FIELDS), "Link")
    has_curve, has_power = links["curve"] != "", links["power_kw"].notna()
    refuse(links, is_gpv & ~has_curve, "Valve", "curve is empty. Enter a headloss curve's name.")
    refuse(
        links,
        is_pump & (has_curve == has_power),
        "Pump",
        "a pump needs either curve or power_kw. Fill in one and empty the other.",
    )
    require_positive(links, is_pump & has_power, "power_kw", "Pump")


def warn_of_odd_diameters(links: pd.DataFrame, progress: Progress) -> None:
    """Point out diameters that look as if they were entered in inches or metres."""
    if (odd := (links["type"] == "pipe") & (links["diameter_mm"] < _SMALLEST_PIPE_MM)).any():
        progress.warn(
            f"{subject(links, odd, 'Pipe')}: diameter_mm is below {_SMALLEST_PIPE_MM}. Check that "
            "it is in millimetres."
        )


def warn_of_odd_roughness(links: pd.DataFrame, headloss: str, progress: Progress) -> None:
    """Point out roughness that looks as if it were meant for another headloss formula."""
    low, high = _USUAL_ROUGHNESS[headloss]
    if (odd := (links["type"] == "pipe") & ~links["roughness"].between(low, high)).any():
        progress.warn(
            f"{subject(links, odd, 'Pipe')}: roughness is outside {low:g} to {high:g}, which is "
            f"odd with {headloss} head loss. Check it, and 'headloss' in Settings."
        )


def _complete_tanks(nodes: pd.DataFrame) -> None:
    is_tank = nodes["type"] == "tank"
    for field in ("min_level_m", "min_volume_m3"):
        nodes.loc[is_tank & nodes[field].isna(), field] = 0.0
    tanks = nodes[is_tank]
    for field in ("initial_level_m", "max_level_m"):
        refuse(tanks, tanks[field].isna(), "Tank", f"{field} is empty. Enter the depth of water.")
    refuse(
        tanks,
        tanks["tank_diameter_m"].isna() & (tanks["volume_curve"] == ""),
        "Tank",
        "tank_diameter_m is empty. Enter it, or name a volume_curve.",
    )


def check_node_values(nodes: pd.DataFrame, progress: Progress) -> None:
    """Refuse the values of complete nodes that cannot be simulated."""
    _refuse_negative(
        nodes, ("emitter_lps", "initial_quality", "mixing_fraction", "min_volume_m3"), "Node"
    )
    tanks = nodes[nodes["type"] == "tank"]
    _refuse_negative(tanks, ("min_level_m", "tank_diameter_m"), "Tank")
    is_fixed = tanks["tank_diameter_m"] == 0
    refuse(
        tanks,
        ~is_fixed & ~tanks["initial_level_m"].between(tanks["min_level_m"], tanks["max_level_m"]),
        "Tank",
        "initial_level_m is not between min_level_m and max_level_m. Correct the levels.",
    )
    if is_fixed.any():
        progress.warn(
            f"{subject(tanks, is_fixed, 'Tank')}: tank_diameter_m is 0, which EPANET treats as a "
            "reservoir that never runs dry. Enter the diameter if that is not meant."
        )


def _refuse_negative(table: pd.DataFrame, fields: Sequence[str], noun: str) -> None:
    for field in fields:
        refuse(table, table[field] < 0, noun, f"{field} is negative. Enter 0 or more.")
