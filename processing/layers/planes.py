"""A plane in true metres, centred on what is studied, into which any layer can be brought."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from qgis.core import QgsCoordinateTransformContext, QgsRectangle

from ...engine.network.model import Network
from .coordinates import Crs, Points, local_plane, moved_lines, transformed, wgs84
from .network import metres_per_unit, path_column
from .reading import Layer, cancellable


@dataclass(frozen=True)
class Plane:
    """For a schematic drawing `crs` is not valid, and coordinates are only scaled."""

    crs: Crs
    context: QgsCoordinateTransformContext
    drawing_crs: Crs
    drawing_scale: float = 1.0

    @classmethod
    def around(cls, points: Points, crs: Crs, context: QgsCoordinateTransformContext) -> "Plane":
        """Its `crs` is not valid if any of the points has no place on the earth."""
        lon_lat = transformed(points[np.isfinite(points).all(axis=1)], crs, wgs84(), context)
        if len(lon_lat) == 0 or np.isnan(lon_lat).any():
            return cls(Crs(), context, crs)
        # A vertex, not the mean itself, which is far off across the 180th meridian.
        middle = lon_lat[np.linalg.norm(lon_lat - lon_lat.mean(axis=0), axis=1).argmin()]
        return cls(local_plane(*middle), context, crs)

    @classmethod
    def of_links(cls, table: pd.DataFrame, links: Layer) -> "Plane":
        """A drawing with no place on the earth is scaled to its pipes' lengths."""
        paths = cancellable(table["path"], links.progress)
        starts = np.concatenate([np.empty((0, 2)), *(path[:1] for path in paths)])
        plane = cls.around(starts, links.crs, links.transform_context)
        links.progress.check()
        if plane.crs.isValid():
            return plane
        return replace(plane, drawing_scale=float(np.nan_to_num(metres_per_unit(table), nan=1.0)))

    def metres(self, points: Points, crs: Crs) -> Points:
        """Points with no CRS are taken to share that of what the plane is centred on."""
        if not self.crs.isValid():
            return np.asarray(points, dtype=float).reshape(-1, 2) * self.drawing_scale
        return transformed(
            points, crs if crs.isValid() else self.drawing_crs, self.crs, self.context
        )

    def lines_in_metres(self, lines: list[Points], crs: Crs) -> list[Points]:
        return moved_lines(lines, lambda points: self.metres(points, crs))

    def network_in_metres(self, network: Network) -> Network:
        x, y = self.metres(network.nodes[["x", "y"]].to_numpy(), self.drawing_crs).T
        paths = path_column(self.lines_in_metres(list(network.links["path"]), self.drawing_crs))
        nodes, links = network.nodes.assign(x=x, y=y), network.links.assign(path=paths)
        return replace(network, nodes=nodes, links=links)

    def surroundings(self, points_m: Points, reach_m: float) -> QgsRectangle:
        """A rectangle, in the drawing's CRS, that reaches this far beyond the points."""
        low, high = points_m.min(axis=0) - reach_m, points_m.max(axis=0) + reach_m
        corners_m = np.array([low, (low[0], high[1]), high, (high[0], low[1])])
        corners = transformed(corners_m, self.crs, self.drawing_crs, self.context)
        return QgsRectangle(*corners.min(axis=0), *corners.max(axis=0))
