"""Where an imported model lies: in the CRS of its own coordinates, or at a chosen point."""

import numpy as np
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsPointXY,
    QgsProcessingParameterCrs,
    QgsProcessingParameterPoint,
    QgsReferencedPointXY,
    QgsUnitTypes,
)

from ... import compat
from ...engine.errors import InputError
from ...engine.network.inp_reader import Imported
from ...engine.network.map_scale import centred, drawing_scale, moved
from ...engine.network.model import Network
from ...engine.progress import Progress
from .. import parameters
from ..inputs import Inputs
from ..layers.coordinates import Crs, Points, local_plane, transformed, wgs84
from ..layers.crs_fit import misfit
from ..parameters import Parameter
from ..step import Step
from ..translation import tr


def crs_parameter() -> Parameter:
    return parameters.explained(
        QgsProcessingParameterCrs("CRS", tr("CRS of its coordinates"), optional=True),
        tr(
            "The file does not say, so ask whoever built the model. For a schematic drawing or a "
            "local grid, leave it empty or place the model at a point."
        ),
    )


def placement_parameters() -> list[Parameter]:
    """PLACE_AT, ROTATION and METRES_PER_UNIT."""
    point = parameters.explained(
        QgsProcessingParameterPoint("PLACE_AT", tr("Place its centre at"), optional=True),
        tr(
            "For a model whose coordinates are in no CRS. The middle of its extent is put at this "
            "point, at true scale. The layers get the CRS above, or else the point's."
        ),
    )
    rotation = parameters.number(
        "ROTATION",
        tr("Rotation when placed (degrees clockwise)"),
        tr("At 0, the top of the drawing points up the map."),
        default=0,
        limits=(-360, 360),
    )
    scale = parameters.number(
        "METRES_PER_UNIT",
        tr("Metres in a unit of the drawing, when placed"),
        tr(
            "1 for a grid in metres, 0.3048 for feet. If empty, it is fitted to the pipes' lengths."
        ),
        default=None,
        limits=(1e-6, 1e6),
        decimals=6,
    )
    return [point, parameters.advanced(rotation), parameters.advanced(scale)]


def chosen_place(inputs: Inputs) -> tuple[Crs, Points | None]:
    """The CRS that the layers get, and the longitude and latitude of PLACE_AT if it is given."""
    crs, given = inputs.crs("CRS"), inputs.given("PLACE_AT")
    if given is None:
        return crs, None
    arguments = inputs.parameters, "PLACE_AT", inputs.context
    is_bare = "[" not in given if isinstance(given, str) else _is_bare_point(given)
    point_crs = (
        crs if is_bare and crs.isValid() else inputs.algorithm.parameterAsPointCrs(*arguments)
    )
    point = inputs.algorithm.parameterAsPoint(*arguments)
    context = inputs.context.transformContext()
    lon_lat = transformed([point.x(), point.y()], point_crs, wgs84(), context)[0]
    is_point = inputs.algorithm.parameterDefinition("PLACE_AT").checkValueIsAcceptable(given)
    if not is_point or np.isnan(lon_lat).any():
        raise InputError(
            tr(
                "{label} (PLACE_AT) is not a point in a known CRS. Pick it on the map, or give it "
                "as: -122.25,37.77 [EPSG:4326]"
            ).format(label=inputs.label("PLACE_AT"))
        )
    return (crs if crs.isValid() else point_crs), lon_lat


def on_the_map(model: Imported, crs: Crs, lon_lat: Points | None, step: Step) -> Network:
    """The network in the CRS, with a warning if its own coordinates do not suit that."""
    inputs, progress = step.inputs, step.progress
    if lon_lat is not None:
        return _placed(model.network, crs, lon_lat, step)
    if inputs.number("ROTATION") or inputs.optional_number("METRES_PER_UNIT"):
        progress.warn(tr("The rotation and the scale are not used, since no point was chosen."))
    if not crs.isValid():
        progress.warn(
            tr("No CRS was given, so the layers have none. They need one to meet a shaking map.")
        )
    elif not model.has_map:
        progress.warn(
            tr("The layout lies at the CRS's origin. To move it, choose a point to place it at.")
        )
        per_metre = QgsUnitTypes.fromUnitToUnitFactor(compat.METRES, crs.mapUnits())
        return step.compute(moved, model.network, lambda points: points * per_metre)
    elif problem := misfit(model.network, crs, inputs.context.transformContext()):
        progress.warn(problem)
    return model.network


def _is_bare_point(given: object) -> bool:
    return isinstance(given, QgsPointXY) and not isinstance(given, QgsReferencedPointXY)


def _placed(network: Network, crs: Crs, lon_lat: Points, step: Step) -> Network:
    inputs = step.inputs
    context, plane = inputs.context.transformContext(), local_plane(*lon_lat)
    metres_per_unit = inputs.optional_number("METRES_PER_UNIT") or step.compute(
        _fitted, network, step.progress
    )
    turn_deg = inputs.number("ROTATION") + _bearing_of_up_deg(lon_lat, crs, plane, context)
    offset_m = transformed(lon_lat, wgs84(), plane, context)  # the plane's origin is rounded

    def on_map(points_m: Points) -> Points:
        points = transformed(points_m + offset_m, plane, crs, context)
        if np.isnan(points).any():
            raise InputError(
                tr(
                    "At that point and scale, the model does not fit in {crs}. Choose a CRS that "
                    "covers the point, and check the metres in a unit of the drawing."
                ).format(crs=crs.userFriendlyIdentifier())
            )
        return points

    network = step.compute(centred, network, metres_per_unit, turn_deg)
    return step.compute(moved, network, step.on_own_thread(on_map))


def _fitted(network: Network, progress: Progress) -> float:
    scale = drawing_scale(network.links)
    if scale is None:
        progress.warn(tr("No pipe gives the drawing's scale, so its units are taken for metres."))
        return 1.0
    progress.info(tr("A unit of the drawing is {size:.6g} m.").format(size=scale.metres_per_unit))
    if scale.is_schematic:
        progress.warn(
            tr(
                "The drawing is schematic: only {share:.0%} of its pipes are to one scale. It has "
                "about the right size, but its pipes are not where they really lie."
            ).format(share=scale.agreeing)
        )
    return scale.metres_per_unit


def _bearing_of_up_deg(
    lon_lat: Points, crs: Crs, plane: Crs, context: QgsCoordinateTransformContext
) -> float:
    """How far the CRS's y axis is turned from true north at the point."""
    here = transformed(lon_lat, wgs84(), crs, context)[0]
    step = np.array([0.0, 0.0 if crs.isGeographic() else 10.0])
    start, end = transformed([here, here + step], crs, plane, context)
    return float(np.degrees(np.arctan2(*(end - start))))
