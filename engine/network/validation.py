"""Turns tables as users leave them into tables that the analyses can rely on.

Each function returns new tables with the rows in the same order, and raises `InputError`, naming
the feature and the remedy, at the first thing that cannot be used.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..fields import Field
from ..progress import QUIET, Progress
from . import drawing, equivalents, feature_checks, leakage, network_checks
from .columns import refuse, typed_table
from .contents import Contents
from .model import Network
from .schema import LINK_FIELDS, LINK_TYPES, NODE_FIELDS, NODE_TYPES, VALVE_TYPES
from .settings import settings_table
from .settings_parser import parse_settings

_COORDINATES = (Field("x", float, "X"), Field("y", float, "Y"))


def checked_network(
    nodes: pd.DataFrame, links: pd.DataFrame, settings: pd.DataFrame, progress: Progress = QUIET
) -> Network:
    """A network that can be simulated, with newly drawn features completed."""
    contents = checked_contents(Network(nodes, links, settings), progress)
    return Network(contents.nodes, contents.links, settings_table(contents.settings))


def checked_contents(network: Network, progress: Progress) -> Contents:
    """As `checked_network`, with the settings left parsed."""
    contents = _completed(network, progress)
    check_runnable(contents, progress)
    leakage.warn_of_approximations(contents, progress)
    equivalents.warn_of_blind_rules(contents, progress)
    return contents


def check_runnable(contents: Contents, progress: Progress) -> None:
    """Refuse what EPANET may open but cannot simulate."""
    feature_checks.check_node_values(contents.nodes, progress)
    feature_checks.check_link_values(contents.links)
    headloss = str(contents.settings.options["headloss"])
    feature_checks.warn_of_odd_roughness(contents.links, headloss, progress)
    network_checks.check_connections(contents.nodes, contents.links, progress)
    network_checks.check_references(contents)


def complete_contents(network: Network, progress: Progress) -> Contents:
    """A model that can be written to a file, though perhaps not simulated."""
    contents = _completed(network, progress, needs_links=False)
    network_checks.check_names(contents)
    return contents


def _completed(network: Network, progress: Progress, *, needs_links: bool = True) -> Contents:
    settings = parse_settings(network.settings)
    if network.settings.empty:
        progress.warn("Settings is empty, so EPANET's defaults apply: H-W head loss, no patterns.")
    nodes = checked_nodes(network.nodes, progress)
    progress.check()
    if needs_links or len(network.links):
        links = checked_links(network.links, progress)
    else:
        links = typed_table(network.links, LINK_FIELDS, "Links").assign(path=_paths([]))
    progress.check()
    network_checks.check_ids(nodes["id"], "node")
    network_checks.check_ids(links["id"], "link")

    drawing.fill_end_nodes(nodes, links)
    headloss = str(settings.options["headloss"])
    drawing.fill_roughness(links, headloss, progress)
    network_checks.check_end_nodes(nodes, links)
    drawing.align_paths(nodes, links, progress)
    feature_checks.complete_nodes(nodes)
    feature_checks.complete_links(links)
    return Contents(nodes, links, settings)


def checked_nodes(nodes: pd.DataFrame, progress: Progress = QUIET) -> pd.DataFrame:
    """Nodes with ids, types and demands: enough for an analysis without hydraulics."""
    _check_layer(nodes, "Nodes", ("demand_lps", "elevation_m", "floor_area_m2"))
    nodes = typed_table(nodes, (*NODE_FIELDS, *_COORDINATES), "Nodes")
    _identify(nodes, "Node", progress)
    feature_checks.normalise_code(nodes, "type", NODE_TYPES, "Node", default="junction")
    feature_checks.reconcile_demands(nodes, progress)
    return nodes


def checked_links(links: pd.DataFrame, progress: Progress = QUIET) -> pd.DataFrame:
    """Links with ids and types, and pipes with sizes: enough for an analysis without hydraulics."""
    _check_layer(links, "Links", ("diameter_mm",))
    links = typed_table(links, LINK_FIELDS, "Links")
    links["path"] = _paths(links["path"] if "path" in links else [None] * len(links))
    _identify(links, "Link", progress)
    feature_checks.normalise_code(links, "type", LINK_TYPES, "Link", default="pipe")
    links.loc[links["type"].isin(VALVE_TYPES) & (links["status"] == ""), "status"] = "active"
    statuses = ("open", "closed", "cv", "active")
    feature_checks.normalise_code(links, "status", statuses, "Link", default="open")
    drawing.fill_lengths(links, progress)
    for field in ("diameter_mm", "length_m"):
        feature_checks.require_positive(links, links["type"] == "pipe", field, "Pipe")
    feature_checks.warn_of_odd_diameters(links, progress)
    return links


def _check_layer(table: pd.DataFrame, layer: str, telling_fields: Sequence[str]) -> None:
    if len(table) == 0:
        raise InputError(f"{layer} has no features. Check the layer, its filter and the selection.")
    if not {str(name).lower() for name in table.columns} & set(telling_fields):
        raise InputError(
            f"The layer given as {layer} has no field {telling_fields[0]}. Choose the {layer} "
            "layer of an imported network, or add the field. Shapefiles cut field names short: "
            "save networks as GeoPackages."
        )


def _identify(table: pd.DataFrame, noun: str, progress: Progress) -> None:
    drawing.name_new_features(table, noun, progress)
    refuse(
        table,
        table["id"].duplicated(),
        noun,
        "the id is used more than once, as happens when a feature is split or copied. Give each "
        "its own id, or empty the field to have one made.",
    )


def _paths(given: Any) -> np.ndarray:
    paths = np.empty(len(given), dtype=object)
    for row, path in enumerate(given):
        points = np.asarray(path)
        is_line = points.ndim == 2 and len(points) >= 2
        paths[row] = points[:, :2].astype(float, copy=False) if is_line else np.empty((0, 2))
    return paths
