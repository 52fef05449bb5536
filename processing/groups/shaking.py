"""The shaking that a layer meets: a raster, or one value everywhere."""

import numpy as np
import pandas as pd

from ...engine.errors import InputError
from ...engine.hazard.shaking import SHAKING_BANDS, ShakingGrid
from ...engine.progress import Progress
from .. import parameters
from ..inputs import Inputs
from ..layers.coordinates import Points, transformed_lines
from ..layers.network import require_placed
from ..layers.rasters import Raster
from ..layers.reading import Layer, cancellable
from ..parameters import Parameter
from ..translation import tr

_MEDIAN_BANDS = 2


def shaking_parameter() -> Parameter:
    return parameters.optional_raster(
        "SHAKING",
        tr("Shaking map"),
        tr(
            "The output of one of the tools that map or import shaking, in any CRS. Band 1 must be "
            "peak ground velocity in cm/s, and band 2 peak acceleration in g."
        ),
    )


def read_shaking(inputs: Inputs, uniform_name: str) -> Raster | float:
    """SHAKING, or else the number in the parameter `uniform_name`."""
    raster, uniform = inputs.optional_raster("SHAKING"), inputs.optional_number(uniform_name)
    if raster is not None:
        if uniform is not None:
            inputs.progress.warn(
                tr("Both a shaking map and uniform shaking were given. The map is used.")
            )
        return raster
    if uniform is None:
        raise InputError(
            tr(
                "There is no earthquake. Give a shaking map (SHAKING), or one value for the whole "
                "network ({name})."
            ).format(name=uniform_name)
        )
    return uniform


def grid_around(
    raster: Raster, layer: Layer, ids: pd.Series, shapes: list[Points], progress: Progress
) -> tuple[ShakingGrid, list[Points]]:
    """The part of the raster that a layer's features need, and their vertices in its CRS."""
    layer.require_crs()
    placed = transformed_lines(shapes, layer.crs, raster.crs, layer.transform_context)
    is_lost = [
        np.isnan(b).any() and not np.isnan(a).any()
        for a, b in cancellable(zip(shapes, placed, strict=True), progress)
    ]
    require_placed(ids, np.array(is_lost), layer)
    placed = [raster.unwrapped(shape) for shape in cancellable(placed, progress)]
    window = raster.window(np.concatenate(placed), _band_count(raster, progress), progress)
    if window is None:
        raise InputError(
            tr(
                "The raster '{raster}' does not cover any of '{layer}'. Check the CRS of both, or "
                "map the shaking again with that layer as its extent."
            ).format(raster=raster.name, layer=layer.name)
        )
    return ShakingGrid(*window), placed


def _band_count(raster: Raster, progress: Progress) -> int:
    if raster.band_count <= _MEDIAN_BANDS or raster.band_count == len(SHAKING_BANDS):
        return raster.band_count
    progress.warn(
        tr(
            "The raster '{name}' has {count} bands, unlike a shaking map. Band 1 is taken for PGV "
            "in cm/s and band 2 for PGA in g, and the rest are not used."
        ).format(name=raster.name, count=raster.band_count)
    )
    return _MEDIAN_BANDS
