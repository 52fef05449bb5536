"""Layers of nodes and links as the engine's tables, with their geometry."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from qgis.core import QgsDistanceArea, QgsGeometry

from ... import compat
from ...engine.errors import InputError, name_some
from ...engine.fields import Field
from ...engine.hazard.residuals import earth_centred_km
from ...engine.network.model import Network
from ...engine.network.paths import drawn_lengths, middles
from ..known_fields import ALL_LINK_FIELDS, ALL_NODE_FIELDS
from ..translation import tr
from .coordinates import (
    Crs,
    Points,
    line_through,
    transformed,
    transformed_lines,
    vertices,
    wgs84,
)
from .reading import Layer, cancellable

_SHAPEFILE_NAME_LENGTH = 10


def node_table(nodes: Layer, crs: Crs | None = None) -> pd.DataFrame:
    """The attributes with `x` and `y`, in `crs` if one is given."""
    xy = nodes.points()
    table = _attributes(nodes, ALL_NODE_FIELDS)
    if crs is not None and crs.isValid() != nodes.crs.isValid():
        nodes.progress.warn(
            tr("Only one of Nodes and Links has a CRS. They are taken to share it.")
        )
    elif crs is not None and crs.isValid() and crs != nodes.crs:
        xy = transformed(xy, nodes.crs, crs, nodes.transform_context)
    table["x"], table["y"] = xy.T
    return table


def link_table(links: Layer) -> pd.DataFrame:
    """The attributes with `path`, and with `drawn_length_m` where `length_m` is empty."""
    links.require_geometry(compat.LINE_GEOMETRY, tr("lines"))
    table = _attributes(links, ALL_LINK_FIELDS)
    table["path"] = path_column([_path(line) for line in links.shapes()])
    table["drawn_length_m"] = _drawn_lengths_m(table, links)
    return table


def path_column(paths: Sequence[Points]) -> NDArray[np.object_]:
    """The lines as one column, which numpy would not make of lines of equal length."""
    column = np.empty(len(paths), dtype=object)
    for row, path in enumerate(paths):
        column[row] = path
    return column


def sites_km(table: pd.DataFrame, links: Layer) -> NDArray[np.float64]:
    """Where the middle of each link is, for the correlation of shaking."""
    points = middles(cancellable(table["path"], links.progress))
    links.progress.check()
    is_drawn = np.isfinite(points).all(axis=1)
    lon_lat = transformed(points[is_drawn], links.crs, wgs84(), links.transform_context)
    if np.isfinite(lon_lat).all():
        drawn_km = earth_centred_km(lon_lat[:, 0], lon_lat[:, 1])
    else:
        links.progress.warn(
            tr(
                "The layer '{name}' has no CRS, or coordinates that do not fit its CRS. It is "
                "taken for a schematic drawing, and scaled to the pipes' lengths."
            ).format(name=links.name)
        )
        drawn_km = points[is_drawn] * np.nan_to_num(metres_per_unit(table), nan=1.0) / 1000
    sites = np.zeros((len(table), drawn_km.shape[1]))
    if is_drawn.any():
        sites[:] = drawn_km.mean(axis=0)  # for links with no geometry
        sites[is_drawn] = drawn_km
    return sites


def network_sites_km(network: Network, links: Layer) -> tuple[Points, Points]:
    """The same for the links and then for the nodes, in one frame."""
    xy = network.nodes[["x", "y"]].to_numpy()
    points = [
        xy[row : row + count] for row, count in enumerate(np.isfinite(xy).all(axis=1).tolist())
    ]
    table = pd.concat(
        [network.links[["path", "length_m"]], pd.DataFrame({"path": path_column(points)})]
    )
    of_links, of_nodes = np.split(
        sites_km(table.reset_index(drop=True), links), [len(network.links)]
    )
    of_nodes[network.nodes["x"].isna()] = np.nan
    return of_links, of_nodes


def require_placed(ids: pd.Series, is_lost: ArrayLike, layer: Layer) -> None:
    """Refuse features whose coordinates could not be transformed."""
    if np.any(is_lost):
        raise InputError(
            tr(
                "In '{name}', the coordinates of {ids} do not fit the layer's CRS ({crs}). Set "
                "the CRS that they are really in. For a schematic drawing, use uniform shaking."
            ).format(
                name=layer.name,
                ids=name_some(ids[np.asarray(is_lost)]),
                crs=layer.crs.userFriendlyIdentifier(),
            )
        )


def _attributes(layer: Layer, known: Sequence[Field]) -> pd.DataFrame:
    table = layer.table()
    cut_short = [
        field.name
        for field in known
        if field.name not in table and field.name[:_SHAPEFILE_NAME_LENGTH] in table
    ]
    if cut_short:
        layer.progress.warn(
            tr(
                "In '{name}', the fields {short} are not read. If they are {full}, cut short by "
                "a shapefile, save the layer as a GeoPackage and restore their names."
            ).format(
                name=layer.name,
                short=name_some(name[:_SHAPEFILE_NAME_LENGTH] for name in cut_short),
                full=name_some(cut_short),
            )
        )
    return table


def _path(geometry: QgsGeometry) -> Points:
    parts = vertices(geometry)
    if len(parts) > 1:
        parts = vertices(geometry.mergeLines()) or parts
    return parts[0] if len(parts) == 1 else np.concatenate([*parts, np.empty((0, 2))])


def _drawn_lengths_m(table: pd.DataFrame, links: Layer) -> NDArray[np.float64]:
    """Lengths on the ground. In a schematic drawing they are in scale with the other pipes."""
    lengths_m = np.full(len(table), np.nan)
    rows = np.flatnonzero(_given_lengths_m(table).isna() & (table["path"].map(len) > 1))
    if len(rows) == 0:
        return lengths_m
    paths = table["path"].to_numpy()[rows]
    lengths_m[rows] = _ground_lengths_m(list(paths), links)
    if (is_schematic := np.isnan(lengths_m[rows])).any():
        drawn = drawn_lengths(paths[is_schematic])
        lengths_m[rows[is_schematic]] = drawn * metres_per_unit(table)
    return lengths_m


def _ground_lengths_m(paths: list[Points], links: Layer) -> list[float]:
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(wgs84(), links.transform_context)
    ruler.setEllipsoid("EPSG:7030")  # WGS 84's
    lines = transformed_lines(paths, links.crs, wgs84(), links.transform_context)
    return [
        ruler.measureLength(QgsGeometry(line_through(line))) if np.isfinite(line).all() else np.nan
        for line in cancellable(lines, links.progress)
    ]


def metres_per_unit(table: pd.DataFrame) -> float:
    """The scale of a drawing, from the pipes that have a length. NaN if none has."""
    drawn = pd.Series(drawn_lengths(table["path"]), table.index)
    scales = (_given_lengths_m(table) / drawn.where(drawn > 0)).dropna()
    return float(scales[scales > 0].median())


def _given_lengths_m(table: pd.DataFrame) -> pd.Series:
    if "length_m" not in table:
        return pd.Series(np.nan, index=table.index)
    return pd.to_numeric(table["length_m"], errors="coerce")
