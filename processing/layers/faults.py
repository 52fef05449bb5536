"""A fault layer: its traces in a plane in which distances are true, and the pipes that cross it."""

import numpy as np
from qgis.core import QgsGeometry

from ...engine.array_types import Flags
from ...engine.errors import InputError
from ..translation import tr
from .coordinates import Points, line_through
from .planes import Plane
from .reading import Layer, cancellable


def read_fault(layer: Layer) -> tuple[Plane, list[Points]]:
    """A plane centred on the fault, and every part of every feature in its metres."""
    traces = [part for parts in layer.lines() for part in parts]
    if not traces:
        raise InputError(
            tr("The layer '{name}' holds no fault trace. Check its filter and selection.").format(
                name=layer.name
            )
        )
    layer.require_crs()
    plane = Plane.around(np.concatenate(traces), layer.crs, layer.transform_context)
    if not plane.crs.isValid():
        raise layer.misplaced()
    return plane, plane.lines_in_metres(traces, layer.crs)


def crosses(fault: Layer, paths: list[Points], links: Layer) -> Flags:
    """Whether each path, in the CRS of `links`, meets the fault's trace."""
    links.require_crs()
    plane, traces_m = read_fault(fault)
    trace = QgsGeometry.collectGeometry([QgsGeometry(line_through(line)) for line in traces_m])
    engine = QgsGeometry.createGeometryEngine(trace.constGet())
    engine.prepareGeometry()
    return np.array(
        [
            len(path) > 1 and np.isfinite(path).all() and engine.intersects(line_through(path))
            for path in cancellable(plane.lines_in_metres(paths, links.crs), links.progress)
        ],
        dtype=bool,
    )
