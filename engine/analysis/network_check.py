"""Lists all that is wrong or doubtful in a network, where a study would stop at the first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..array_types import Flags
from ..damage.materials import MATERIALS, material_code
from ..errors import InputError
from ..fields import Field
from ..hazard.stretches import points_along
from ..hydraulics.options import HydraulicOptions
from ..network import drawing
from ..network.columns import typed_table
from ..network.model import Network
from ..network.schema import LINK_FIELDS, NODE_FIELDS
from ..network.topology import adjacency, end_rows, joined_to
from ..network.validation import checked_network
from ..progress import QUIET, Progress
from .monte_carlo import Sampling
from .study import Study

PROBLEM_FIELDS = (
    Field("severity", str, "error (stops a study) or warning"),
    Field("problem", str, "Kind of problem"),
    Field("layer", str, "Layer"),
    Field("id", str, "ID of the feature"),
    Field("detail", str, "What is wrong, and the remedy"),
)
# Each kind's title. The first ones stop a study.
ERRORS = {
    "unconnected": "Not connected to a source",
    "missing_node": "End node missing",
    "duplicate_id": "ID used twice",
    "missing_value": "Value missing",
    "invalid": "Cannot be simulated",
}
PROBLEMS = ERRORS | {
    "low_pressure": "Below the required pressure",
    "length": "Suspicious length",
    "diameter": "Suspicious diameter",
    "material": "Unknown material",
}

_USUAL_DIAMETER_MM = (12.5, 5000.0)
_LONGEST_PIPE_M = 20_000.0
_LENGTH_RATIO, _LENGTH_SLACK_M = 2.0, 20.0  # a length is suspicious if it is out by more than both
_SCALE_RATIO = 1.25
Found = Iterator[pd.DataFrame]


def check_network(
    network: Network, hydraulics: HydraulicOptions = HydraulicOptions(), progress: Progress = QUIET
) -> pd.DataFrame:
    """A row of `PROBLEM_FIELDS`, with `x` and `y`, for each problem, the gravest first.

    The tables need not have been checked. `drawn_length_m` gives the links' lengths on the map.
    """
    quiet = replace(progress, info=lambda _: None, warn=lambda _: None)
    nodes, links = _completed(network, quiet)
    is_cut_off = _cut_off(nodes, links)
    found = [*_structure(nodes, links, is_cut_off), *_values(nodes, links), *_lengths(links)]
    progress.update(0.2)
    if any(each["problem"].isin(ERRORS.keys() - {"unconnected"}).any() for each in found):
        progress.warn("Pressures were not checked. Mend the errors, and check again.")
    elif not is_cut_off.all():
        joined = nodes[~is_cut_off], links[~links["from_node"].isin(nodes["id"][is_cut_off])]
        found += _pressures(*joined, network.settings, hydraulics, quiet.part(0.2, 1.0))
    problems = pd.concat(found, ignore_index=True)
    order = np.argsort([list(PROBLEMS).index(kind) for kind in problems["problem"]], kind="stable")
    severity = np.where(problems["problem"].isin(list(ERRORS)), "error", "warning")
    return problems.assign(severity=severity).iloc[order].reset_index(drop=True)


def _completed(network: Network, quiet: Progress) -> tuple[pd.DataFrame, pd.DataFrame]:
    """With newly drawn features filled in as far as they can be, and a point for each link."""
    nodes = typed_table(network.nodes, NODE_FIELDS, "Nodes").assign(layer="Nodes")
    links = typed_table(network.links, LINK_FIELDS, "Links").assign(layer="Links")
    for table, noun, default in ((nodes, "Node", "junction"), (links, "Link", "pipe")):
        if table.empty:
            raise InputError(f"{noun}s has no features. Check the layer and its filter.")
        drawing.name_new_features(table, noun, quiet)
        table["type"] = table["type"].str.lower().replace("", default)
    drawing.fill_lengths(links, quiet)
    drawing.fill_clear_end_nodes(nodes.drop_duplicates("id"), links)
    middles = points_along(list(links["path"]), np.arange(len(links)), np.full(len(links), 0.5))
    links["x"], links["y"] = middles.T
    return nodes, links


def _rows(table: pd.DataFrame, marked: Any, problem: str, detail: str) -> pd.DataFrame:
    """`detail` may name the table's columns in braces."""
    some = table[np.asarray(marked)]
    details = [detail.format_map(record) for record in some.to_dict("records")]
    return some[["layer", "id", "x", "y"]].assign(problem=problem, detail=details)


def _whole(problem: str, detail: str) -> pd.DataFrame:
    place = {"layer": "", "id": "", "x": np.nan, "y": np.nan}
    return pd.DataFrame([place | {"problem": problem, "detail": detail}])


def _cut_off(nodes: pd.DataFrame, links: pd.DataFrame) -> Flags:
    distinct = nodes.drop_duplicates("id")
    ends = end_rows(distinct, links)
    neighbours = adjacency(ends[(ends >= 0).all(axis=1)], len(distinct))
    is_joined = joined_to(neighbours, distinct["type"].isin(("tank", "reservoir")).to_numpy())
    return ~nodes["id"].isin(distinct["id"][is_joined]).to_numpy()


def _structure(nodes: pd.DataFrame, links: pd.DataFrame, is_cut_off: Flags) -> Found:
    if is_cut_off.all():
        yield _whole("unconnected", "There is no source. Make a node a reservoir or a tank.")
    else:
        detail = "No path leads to a tank or reservoir. Connect this part, or delete it."
        yield _rows(nodes, is_cut_off, "unconnected", detail)
    for field in ("from_node", "to_node"):
        detail = (
            f"{field} ('{{{field}}}') is not in Nodes. Correct it, or end the line on one node."
        )
        yield _rows(links, ~links[field].isin(nodes["id"]), "missing_node", detail)
    is_loop = (links["from_node"] == links["to_node"]) & (links["to_node"] != "")
    yield _rows(links, is_loop, "invalid", "It starts and ends at the same node. Correct one end.")
    for table in (nodes, links):
        detail = "Another feature has this id. Give each its own."
        yield _rows(table, table["id"].duplicated(keep=False), "duplicate_id", detail)


def _values(nodes: pd.DataFrame, links: pd.DataFrame) -> Found:
    yield _rows(nodes, nodes["elevation_m"].isna(), "missing_value", "Enter elevation_m.")
    pipes = links[links["type"] == "pipe"]
    for field in ("diameter_mm", "length_m"):
        yield _rows(pipes, ~(pipes[field] > 0), "missing_value", f"Enter a {field} above 0.")
    is_odd = (pipes["diameter_mm"] > 0) & ~pipes["diameter_mm"].between(*_USUAL_DIAMETER_MM)
    yield _rows(pipes, is_odd, "diameter", "diameter_mm is {diameter_mm:g}. Check its unit.")
    is_blank = pipes["material"] == ""
    is_unknown = ~is_blank & ~pipes["material"].map(material_code).isin(list(MATERIALS))
    detail = f"'{{material}}' counts as cast iron. Use one of: {', '.join(MATERIALS)}."
    yield _rows(pipes, is_unknown, "material", detail)
    yield _rows(pipes, is_blank, "material", "material is empty, so it counts as cast iron.")


def _lengths(links: pd.DataFrame) -> Found:
    pipes = links[(links["type"] == "pipe") & (links["length_m"] > 0)]
    drawn_m = pipes.get("drawn_length_m", pd.Series(np.nan, pipes.index))
    ratios = (pipes["length_m"] / drawn_m)[drawn_m > 0]
    scale = ratios.median() if len(ratios) else 1.0
    if not 1 / _SCALE_RATIO < scale < _SCALE_RATIO:
        yield _whole(
            "length",
            f"Most pipes are {scale:.3g} times as long as they are drawn. Check the layers' CRS.",
        )
    pipes = pipes.assign(mapped_m=drawn_m * scale)
    shorter, longer = np.sort(pipes[["length_m", "mapped_m"]].to_numpy(float), axis=1).T
    differs = (longer > _LENGTH_RATIO * shorter) & (longer - shorter > _LENGTH_SLACK_M)
    detail = "length_m is {length_m:,.0f}, but the line is about {mapped_m:,.0f} m. Check both."
    yield _rows(pipes, differs, "length", detail)
    is_vast = ~differs & (pipes["length_m"] > _LONGEST_PIPE_M)
    yield _rows(pipes, is_vast, "length", "length_m is {length_m:,.0f}. Check its unit.")


def _pressures(
    nodes: pd.DataFrame,
    links: pd.DataFrame,
    settings: pd.DataFrame,
    hydraulics: HydraulicOptions,
    quiet: Progress,
) -> Found:
    try:
        intact = links[[*(field.name for field in LINK_FIELDS), "path"]].assign(repairs_per_km=0.0)
        network = checked_network(nodes, intact, settings, quiet)
        study = Study(network, hydraulics, Sampling(), None, quiet)
    except InputError as error:
        yield _whole("invalid", str(error))
        return
    nodes = study.network.nodes.assign(found_m=study.intact.pressure_m[0])
    is_low = (study.weight > 0) & ~study.intact.is_served[0]
    when = f"at hour {study.snapshot.hour:g}, without any damage"
    detail = f"Its pressure is {{found_m:.1f}} m {when}. Check its elevation and its supply."
    yield _rows(nodes, is_low & nodes["found_m"].notna(), "low_pressure", detail)
    detail = f"Closed or one-way links cut it off {when}. Check their status and direction."
    yield _rows(nodes, is_low & nodes["found_m"].isna(), "low_pressure", detail)
